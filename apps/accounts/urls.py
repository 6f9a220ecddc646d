from allauth.account import urls as allauth_urls
from django.urls import include, path

from apps.accounts import languages, logos, provider, views

# Roles are given to an address, so nobody may claim another one: allauth's pages for that are left out.
_LEFT_OUT = {"account_email", "account_confirm_email", "account_email_verification_sent"}
_signing_in = [url for url in allauth_urls.urlpatterns if url.name not in _LEFT_OUT]

_provider = [
    path("", provider.start, name="openid_connect_login"),
    path("callback/", provider.finish, name="openid_connect_callback"),
]

urlpatterns = [
    path("accounts/", include(_signing_in)),
    path("accounts/second-factor/", include("allauth.mfa.urls")),
    path("accounts/oidc/", include(_provider), {"provider_id": "oidc"}),
    path("accounts/profile/", views.profile, name="profile"),
    path("language/", languages.switch_language, name="switch_language"),
    path("setup/<str:token>/", views.set_up, name="first_owner"),
    path("invitations/<str:token>/", views.invitation, name="invitation"),
    path("demo/<int:user_id>/", views.demo_sign_in, name="demo_sign_in"),
    path("organisations/new/", views.new_organisation, name="new_organisation"),
    path("organisations/<int:organisation_id>/", views.edit_organisation, name="organisation"),
    path("organisations/<int:organisation_id>/logo/", logos.change_logo, name="change_logo"),
    path("logos/<slug:token>.png", logos.logo, name="logo"),
]
