from django.contrib import admin
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path, re_path
from django.views.i18n import set_language

from reports.api.routes import unknown_route
from windsite.accounts.logins import login_state
from windsite.operations import views as operations

admin.autodiscover()

handler400 = "windsite.operations.try_again.bad_request"
handler500 = "windsite.operations.try_again.server_error"
urlpatterns = [
    path("login/", auth.LoginView.as_view(), name="login"),
    path("login/state/", login_state, name="login_state"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", auth.PasswordChangeView.as_view(), name="password_change"),
    path("password/done/", auth.PasswordChangeDoneView.as_view(), name="password_change_done"),
    # The login page offers both languages.
    path("language/", login_not_required(set_language), name="set_language"),
    path("operations/", operations.operations, name="operations"),
    path("operations/retry/", operations.retry, name="retry"),
    path("operations/dismiss/", operations.dismiss, name="dismiss"),
    path("operations/unlock/", operations.unlock, name="unlock"),
    path("operations/test-mail/", operations.test_mail, name="test_mail"),
    re_path(r"^health/?$", operations.health, name="health"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("reports.api.routes")),
    re_path(r"^api/", unknown_route),
    path("", include("reports.urls")),
]
