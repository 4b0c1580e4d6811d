import pytest

import ikcli
from ikcli import IkcliError

from support import public
from support.urdf import joint, robot


@pytest.mark.parametrize(
    ("source", "tip"),
    [
        ("planar_2r", "tip"),
        ("ur5", "tool0"),
        (public.UR5, "tool0"),
        (public.PANDA, "panda_hand_tcp"),
        (public.KINOVA, "j2s6s200_end_effector"),
    ],
)
def test_the_obvious_tip(source, tip):
    assert ikcli.load(source).chain().link == tip


def test_a_link_fixed_to_the_base_is_no_candidate(load):
    text = robot("a b camera", joint("j", "a", "b"), joint("k", "a", "camera", "", "fixed"))
    assert load(text).chain().link == "b"


def test_a_real_choice_lists_the_candidates():
    with pytest.raises(IkcliError, match="Candidates: left_hand, right_hand"):
        ikcli.load("torso").chain()


def test_the_base_narrows_the_choice():
    torso = ikcli.load("torso")
    assert torso.chain(base="left_shoulder").link == "left_hand"
    assert torso.chain(base="left_hand").link == "right_hand"
