import json
from io import BytesIO

import httpx
import pytest
from django.contrib.auth.models import User
from django.http import JsonResponse
from django.urls import path
from django.views.decorators.csrf import csrf_exempt
from rest_framework.response import Response
from rest_framework.views import APIView

from chanceboard import urls
from tests.support.staff import client_of, member
from tests.support.studies import start_interview

pytestmark = pytest.mark.django_db

MB = 2**20
FORM = "application/x-www-form-urlencoded"


class Taker(APIView):
    permission_classes = ()

    def post(self, request):
        return Response(len(request.data))


@csrf_exempt
def form(request):
    return JsonResponse(request.POST.dict() | {k: file.size for k, file in request.FILES.items()})


@pytest.fixture(autouse=True)
def _routes_that_take_anything(settings):
    class Routes:
        urlpatterns = (path("api/take", Taker.as_view()), path("form", form), *urls.urlpatterns)

    settings.ROOT_URLCONF = Routes


@pytest.mark.parametrize(("size", "status"), [(2 * MB, 200), (2 * MB + 1, 413)])
def test_json_and_forms_may_be_two_megabytes(client, size, status):
    reply = client.post("/api/take", json.dumps("x" * (size - 2)), "application/json")
    assert reply.status_code == status
    assert status == 200 or reply.json()["error"]["code"] == "too-large"
    assert client.post("/form", "a=" + "x" * (size - 2), FORM).status_code == status


def test_only_staff_may_upload_more_and_no_more_than_two_hundred_megabytes(client):
    staff = client_of(User.objects.create_superuser("root"))
    for asker, status in ((client, 413), (client_of(member(None, None)), 413), (staff, 200)):
        assert asker.post("/form", {"file": BytesIO(bytes(3 * MB))}).status_code == status
    assert staff.post("/form", {"text": "x" * 3 * MB}).status_code == 413
    # The body is not there, so a 413 shows that nothing tried to read it.
    assert staff.post("/form", {"a": "b"}, CONTENT_LENGTH=str(203 * MB)).status_code == 413


@pytest.mark.parametrize(("depth", "status"), [(32, 200), (33, 400), (100_000, 400)])
def test_json_may_be_nested_thirty_two_deep(client, depth, status):
    reply = client.post("/api/take", "[" * depth + "]" * depth, "application/json")
    assert reply.status_code == status
    assert status == 200 or "limit of 32" in reply.json()["error"]["message"]


@pytest.mark.parametrize("text", ["a%00b", "%FF", "%ED%A0%80"])
def test_nul_or_broken_text_is_refused_wherever_it_comes(client, text):
    for address in (f"/form?q={text}", f"/form?{text}=1", f"/studies/{text}/", f"/static/{text}"):
        assert client.get(address).status_code == 400
    assert client.get(f"/api/v1/{text}").json()["error"]["code"] == "malformed"
    assert client.post("/form", f"a={text}", FORM).status_code == 400


@pytest.mark.parametrize("raw", [b"a\0b", b"\xff"])
def test_a_broken_field_beside_an_upload_is_named(client, raw):
    body = b'--B\r\nContent-Disposition: form-data; name="title"\r\n\r\n%s\r\n--B--\r\n' % raw
    reply = client.generic("POST", "/form", body, "multipart/form-data; boundary=B")
    assert (reply.status_code, "title" in reply.text) == (400, True)


def test_ordinary_text_in_any_script_passes(client):
    given = {"a": "Zoë 100% %00 مرحبا 😀"}
    assert client.post("/form", given, query_params=given).json() == given


@pytest.mark.parametrize(
    ("body", "kind", "status"),
    [
        (b"a=%2B2AA-", f"{FORM}; charset=utf-7", 415),
        (b"a=1&" * 5001, FORM, 413),
        (b"a", "multipart/form-data", 400),
    ],
    ids=["utf-7", "many fields", "no boundary"],
)
def test_a_form_that_cannot_be_read_is_refused(client, body, kind, status):
    assert client.generic("POST", "/form?a=1", body, kind).status_code == status


def test_a_real_server_reads_a_body_with_no_length_and_stops_at_the_limit(server):
    started = start_interview(server, "short", mode="self")
    key = started.url.rpartition(".")[2]
    headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}

    def send(*chunks):
        address = f"{server.url}/api/v1/interviews/{started.id}/events"
        return httpx.post(address, content=iter(chunks), headers=headers, trust_env=False).json()

    assert send(b'{"events"', b": []}")["stored"] == 0
    assert send(b'{"events": []}', b" " * 2 * MB)["error"]["code"] == "too-large"
    for address in ("/studies/%FF/", "/studies/%00/", "/sign-in/?next=%FF"):
        assert httpx.get(server.url + address, trust_env=False).status_code == 400
