import pytest

from ikcli.urdf.document import bundled_robots

from support import public
from support.urdf import joint, one_joint, robot


def test_the_bundled_robots_pass_strictly(cli):
    results = cli.results(f"check {' '.join(bundled_robots())} --strict")
    assert all(result["ok"] and not result["findings"] for result in results)


def test_all_findings_come_in_one_pass(cli, write):
    text = robot(
        "a b c d",
        joint("j", "a", "b", '<origin xyz="1,5 0 0"/><axis xyz="0 0 0"/><limit upper="1"/>'),
        joint("k", "b", "see"),
        joint("l", "b", "d", kind="hinge"),
        attributes="",
    )
    (result,) = cli.results(f"check {write(text)}", 1)
    assert not result["ok"]
    assert {(each["line"], each["rule"], each["severity"]) for each in result["findings"]} >= {
        (1, "robot-name", "error"),
        (3, "bad-number", "error"),
        (3, "zero-axis", "error"),
        (3, "incomplete-limit", "error"),
        (4, "undefined-link", "error"),
        (5, "joint-type", "error"),
    }


def test_a_broken_file_is_a_finding_and_a_missing_one_is_bad_input(cli, write):
    write("<robot>", "broken.urdf")
    write(one_joint(), "fine.urdf")
    assert [each["ok"] for each in cli.results("check broken.urdf fine.urdf", 1)] == [False, True]
    assert "absent.urdf" in cli.error("check absent.urdf")


@pytest.mark.parametrize("path", public.corpus("rejects"))
def test_what_ros_rejects_is_an_error(cli, path):
    (result,) = cli.results(f"check {path}", 1)
    assert "error" in {finding["severity"] for finding in result["findings"]}
