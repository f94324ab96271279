from django.urls import path
from django.views.decorators.cache import never_cache

from dogbone.accounts import invitation_views, passwords, sign_on
from dogbone.ui.pages import page

urlpatterns = [
    page("projects/<int:pk>/invite/", invitation_views.invite, "invite"),
    path("join/<str:secret>/", never_cache(invitation_views.join), name="join"),
    # The log-in page links to a route of this name.
    path("password/forgotten/", never_cache(passwords.forgotten), name="admin_password_reset"),
    path("password/<uidb64>/<token>/", passwords.NewPassword.as_view(), name="new_password"),
    page("users/<int:pk>/password-link/", passwords.link_for_user, "password_link"),
    path("sign-on/", never_cache(sign_on.begin), name="sign_on"),
    path("sign-on/done/", never_cache(sign_on.finish), name="signed_on"),
]
