import pytest

import ikcli
from ikcli import IkcliError

HEAD = '<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">\n'
MACROS = (
    HEAD
    + """<xacro:macro name="slide" params="length">
  <link name="b"/>
  <joint name="j" type="prismatic"><parent link="a"/><child link="b"/>
    <limit upper="${length * 2}" effort="1" velocity="1"/></joint>
</xacro:macro></robot>"""
)


def top(include="$(find parts)/macros.xacro", length="$(arg length)"):
    return f"""{HEAD}<xacro:arg name="length" default="1"/>
<xacro:include filename="{include}"/>
<link name="a"/><xacro:slide length="{length}"/></robot>"""


def test_macros_includes_and_arguments(write):
    write(MACROS, "parts/macros.xacro")
    path = write(top(), "arm/urdf/arm.urdf.xacro")
    assert ikcli.load(path).chain().upper.tolist() == [2]
    assert ikcli.load(path, xacro_args={"length": 3}).chain().upper.tolist() == [6]


def test_a_file_of_macros_expands_to_nothing(write):
    with pytest.raises(IkcliError, match="expands to nothing: it only defines macros"):
        ikcli.load(write(MACROS, "macros.xacro"))


def test_a_missing_package_is_named_with_its_line(write):
    with pytest.raises(IkcliError, match=r"arm.xacro:3: the package 'parts' .* --package-path"):
        ikcli.load(write(top(), "arm.xacro"))


def test_a_fault_in_a_macro_names_the_included_file_and_line(write):
    write(MACROS.replace("${length * 2}", "1,5"), "macros.xacro")
    with pytest.raises(IkcliError, match=r"macros.xacro:5: upper='1,5'"):
        ikcli.load(write(top("macros.xacro"), "arm.xacro"))


def test_a_failing_expression_names_its_line(write):
    write(MACROS.replace("length * 2", "lenght"), "macros.xacro")
    with pytest.raises(IkcliError, match=r"macros.xacro:5: .*'lenght' is not defined"):
        ikcli.load(write(top("macros.xacro"), "arm.xacro"))
