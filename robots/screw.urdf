<?xml version="1.0"?>
<!--
  A two-link arm on a nut that climbs 5 cm a turn, for ten turns.
  The screw is in Drake's notation, which ROS does not read.
  All figures are chosen for the example; inertias are those of the shapes.
-->
<robot name="screw" xmlns:drake="http://drake.mit.edu">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 -0.025"/>
      <mass value="4"/>
      <inertia ixx="0.01083" ixy="0" ixz="0" iyy="0.01083" iyz="0" izz="0.02"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.025"/>
      <geometry><cylinder radius="0.1" length="0.05"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.025"/>
      <geometry><cylinder radius="0.1" length="0.05"/></geometry>
    </collision>
  </link>

  <!-- ikcli: ignore extension-joint -->
  <drake:joint name="lift" type="screw">
    <parent link="base_link"/>
    <child link="nut"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="62.832" effort="20" velocity="30"/>
    <drake:screw_thread_pitch value="0.05"/>
  </drake:joint>
  <link name="nut">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.5"/>
      <inertia ixx="0.00035" ixy="0" ixz="0" iyy="0.00035" iyz="0" izz="0.0004"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0"/>
      <geometry><cylinder radius="0.04" length="0.06"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><cylinder radius="0.04" length="0.06"/></geometry>
    </collision>
  </link>

  <joint name="shoulder" type="continuous">
    <parent link="nut"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.05"/>
    <axis xyz="0 0 1"/>
    <limit effort="20" velocity="30"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.15 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.0002833" ixy="0" ixz="0" iyy="0.007575" iyz="0" izz="0.007708"/>
    </inertial>
    <visual>
      <origin xyz="0.15 0 0"/>
      <geometry><box size="0.3 0.05 0.03"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.15 0 0"/>
      <geometry><box size="0.3 0.05 0.03"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0.3 0 0.04"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.6" upper="2.6" effort="10" velocity="3"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.125 0 0"/>
      <mass value="0.6"/>
      <inertia ixx="0.000125" ixy="0" ixz="0" iyy="0.00317" iyz="0" izz="0.003205"/>
    </inertial>
    <visual>
      <origin xyz="0.125 0 0"/>
      <geometry><box size="0.25 0.04 0.03"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.125 0 0"/>
      <geometry><box size="0.25 0.04 0.03"/></geometry>
    </collision>
  </link>

  <joint name="forearm-tip" type="fixed">
    <parent link="forearm"/>
    <child link="tip"/>
    <origin xyz="0.25 0 0"/>
  </joint>
  <link name="tip"/>
</robot>
