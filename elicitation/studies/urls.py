from django.contrib.auth.views import LogoutView
from django.urls import path

from elicitation.studies.views import (
    account,
    api_tokens,
    links,
    people,
    signing_in,
    site,
    studies,
    trail,
)

_STUDY = "studies/<slug:slug>/"
_MEMBER = f"{_STUDY}people/<int:member>/"

urlpatterns = [
    path("", studies.home, name="home"),
    path("sign-in/", signing_in.Password.as_view(), name="sign-in"),
    path("sign-in/code/", signing_in.code, name="sign-in-code"),
    path("sign-in/forgotten/", signing_in.forgotten, name="forgotten-password"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("welcome/", links.first_administrator, name="first-administrator"),
    path("demo/", links.enter_demo, name="enter-demo"),
    path("account/link/", links.open_link, name="open-link"),
    path("account/invitation/", links.join, name="accept-invitation"),
    path("account/new-password/", links.new_password, name="new-password"),
    path("account/", account.account, name="account"),
    path("account/password/", account.password, name="change-password"),
    path("account/email/", account.email, name="change-email"),
    path("account/two-factor/", account.two_factor, name="two-factor"),
    path("site/accounts/", site.all_accounts, name="site-accounts"),
    path("site/accounts/<int:account>/", site.one_account, name="site-account"),
    path("site/audit/", trail.site_trail, name="site-audit"),
    path(f"{_STUDY}people/", people.people, name="people"),
    path(_MEMBER, people.person, name="member"),
    path(f"{_MEMBER}remove/", people.remove, name="remove-member"),
    path(f"{_MEMBER}reset/", people.reset_link, name="reset-member"),
    path(
        f"{_STUDY}people/invitations/<int:invitation>/withdraw/",
        people.withdraw_invitation,
        name="withdraw-invitation",
    ),
    path(f"{_STUDY}tokens/", api_tokens.api_tokens, name="api-tokens"),
    path(f"{_STUDY}tokens/<int:api_token>/revoke/", api_tokens.revoke, name="revoke-api-token"),
    path(f"{_STUDY}audit/", trail.study_trail, name="audit"),
]
