from django.db import models
from django.urls import include, path
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView


class Row(models.Model):
    choice = models.CharField()

    class Meta:
        app_label = "bare"

    def __str__(self) -> str:
        return self.choice


class Insert(APIView):
    authentication_classes = permission_classes = ()

    def post(self, request: Request) -> Response:
        return Response({"id": Row.objects.create(choice=request.data["choice"]).pk}, 201)


urlpatterns = [path("bare", Insert.as_view()), path("", include("chanceboard.urls"))]
