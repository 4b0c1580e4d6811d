<?xml version="1.0"?>
<!--
  Three links on ball joints: the chain of Fredriksson's section 4.3.
  ROS does not read spherical joints.
  All figures are chosen for the example; inertias are those of the shapes.
-->
<robot name="spherical">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 -0.03"/>
      <mass value="2"/>
      <inertia ixx="0.0038" ixy="0" ixz="0" iyy="0.0038" iyz="0" izz="0.0064"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.03"/>
      <geometry><cylinder radius="0.08" length="0.06"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.03"/>
      <geometry><cylinder radius="0.08" length="0.06"/></geometry>
    </collision>
  </link>

  <!-- ikcli: ignore extension-joint -->
  <joint name="ball_1" type="spherical">
    <parent link="base_link"/>
    <child link="link_1"/>
  </joint>
  <link name="link_1">
    <inertial>
      <origin xyz="0 0 0.2"/>
      <mass value="1.2"/>
      <inertia ixx="0.01619" ixy="0" ixz="0" iyy="0.01619" iyz="0" izz="0.000375"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.2"/>
      <geometry><cylinder radius="0.025" length="0.4"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.2"/>
      <geometry><cylinder radius="0.025" length="0.4"/></geometry>
    </collision>
  </link>

  <!-- ikcli: ignore extension-joint -->
  <joint name="ball_2" type="spherical">
    <parent link="link_1"/>
    <child link="link_2"/>
    <origin xyz="0 0 0.4"/>
  </joint>
  <link name="link_2">
    <inertial>
      <origin xyz="0 0 0.15"/>
      <mass value="0.8"/>
      <inertia ixx="0.006125" ixy="0" ixz="0" iyy="0.006125" iyz="0" izz="0.00025"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.15"/>
      <geometry><cylinder radius="0.025" length="0.3"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.15"/>
      <geometry><cylinder radius="0.025" length="0.3"/></geometry>
    </collision>
  </link>

  <!-- ikcli: ignore extension-joint -->
  <joint name="ball_3" type="spherical">
    <parent link="link_2"/>
    <child link="link_3"/>
    <origin xyz="0 0 0.3"/>
  </joint>
  <link name="link_3">
    <inertial>
      <origin xyz="0 0 0.1"/>
      <mass value="0.4"/>
      <inertia ixx="0.001396" ixy="0" ixz="0" iyy="0.001396" iyz="0" izz="0.000125"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.1"/>
      <geometry><cylinder radius="0.025" length="0.2"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.1"/>
      <geometry><cylinder radius="0.025" length="0.2"/></geometry>
    </collision>
  </link>

  <joint name="link_3-tip" type="fixed">
    <parent link="link_3"/>
    <child link="tip"/>
    <origin xyz="0 0 0.2"/>
  </joint>
  <link name="tip"/>
</robot>
