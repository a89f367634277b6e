import pytest

from windsite.accounts.roles import give_role, role_of

ROLES = ["viewer", "data_entry", "administrator"]


@pytest.mark.parametrize(
    ("permission", "holders"),
    [
        ("stations.view_station", ROLES),
        ("stations.add_upload", ROLES[1:]),
        ("stations.change_observation", ROLES[1:]),
        ("stations.change_station", ROLES[2:]),
        ("auth.change_user", ROLES[2:]),
        ("windsite.add_token", ROLES[2:]),
        ("windsite.operate", ROLES[2:]),
    ],
)
def test_who_may_do_what(request, permission, holders):
    assert [role for role in ROLES if request.getfixturevalue(role).has_perm(permission)] == holders


def test_a_demoted_superuser_loses_the_admin(administrator):
    administrator.is_superuser = True
    give_role(administrator, "viewer")
    assert role_of(administrator) == "viewer"
    assert not (administrator.is_superuser or administrator.is_staff)
