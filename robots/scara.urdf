<?xml version="1.0"?>
<!--
  A SCARA with 0.6 m of reach and 0.2 m of stroke. Its tool points down.
  All figures are chosen for the example; inertias are those of the shapes.
-->
<robot name="scara">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.18"/>
      <mass value="12"/>
      <inertia ixx="0.1539" ixy="0" ixz="0" iyy="0.1539" iyz="0" izz="0.0486"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.18"/>
      <geometry><cylinder radius="0.09" length="0.36"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.18"/>
      <geometry><cylinder radius="0.09" length="0.36"/></geometry>
    </collision>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="base_link"/>
    <child link="inner_arm"/>
    <origin xyz="0 0 0.4"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.3" upper="2.3" effort="80" velocity="6"/>
  </joint>
  <link name="inner_arm">
    <inertial>
      <origin xyz="0.1625 0 0"/>
      <mass value="5"/>
      <inertia ixx="0.006208" ixy="0" ixz="0" iyy="0.07554" iyz="0" izz="0.07767"/>
    </inertial>
    <visual>
      <origin xyz="0.1625 0 0"/>
      <geometry><box size="0.42 0.1 0.07"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.1625 0 0"/>
      <geometry><box size="0.42 0.1 0.07"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="inner_arm"/>
    <child link="outer_arm"/>
    <origin xyz="0.325 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.6" upper="2.6" effort="40" velocity="10"/>
  </joint>
  <link name="outer_arm">
    <inertial>
      <origin xyz="0.1375 0 0.08"/>
      <mass value="4"/>
      <inertia ixx="0.004833" ixy="0" ixz="0" iyy="0.04533" iyz="0" izz="0.0459"/>
    </inertial>
    <visual>
      <origin xyz="0.1375 0 0.08"/>
      <geometry><box size="0.36 0.09 0.08"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.1375 0 0.08"/>
      <geometry><box size="0.36 0.09 0.08"/></geometry>
    </collision>
  </link>

  <joint name="stroke" type="prismatic">
    <parent link="outer_arm"/>
    <child link="quill"/>
    <origin xyz="0.275 0 -0.1" rpy="3.141592653589793 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="0.2" effort="150" velocity="1.1"/>
  </joint>
  <link name="quill">
    <inertial>
      <origin xyz="0 0 -0.21"/>
      <mass value="0.6"/>
      <inertia ixx="0.007235" ixy="0" ixz="0" iyy="0.007235" iyz="0" izz="3e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.21"/>
      <geometry><cylinder radius="0.01" length="0.38"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.21"/>
      <geometry><cylinder radius="0.01" length="0.38"/></geometry>
    </collision>
  </link>

  <joint name="wrist" type="revolute">
    <parent link="quill"/>
    <child link="flange"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="5" velocity="20"/>
  </joint>
  <link name="flange">
    <inertial>
      <origin xyz="0 0 -0.01"/>
      <mass value="0.2"/>
      <inertia ixx="3.792e-05" ixy="0" ixz="0" iyy="3.792e-05" iyz="0" izz="6.25e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.01"/>
      <geometry><cylinder radius="0.025" length="0.02"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.01"/>
      <geometry><cylinder radius="0.025" length="0.02"/></geometry>
    </collision>
  </link>

  <joint name="flange-tool0" type="fixed">
    <parent link="flange"/>
    <child link="tool0"/>
  </joint>
  <link name="tool0"/>
</robot>
