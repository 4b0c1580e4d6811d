<?xml version="1.0"?>
<!--
  Two links of 1 m that turn in the xy plane: the textbook arm.
  All figures are chosen for the example; inertias are those of the shapes.
-->
<robot name="planar_2r">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 -0.065"/>
      <mass value="2"/>
      <inertia ixx="0.005817" ixy="0" ixz="0" iyy="0.005817" iyz="0" izz="0.01"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.065"/>
      <geometry><cylinder radius="0.1" length="0.07"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.065"/>
      <geometry><cylinder radius="0.1" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="base_link"/>
    <child link="upper_arm"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="100" velocity="3"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.5 0 0"/>
      <mass value="2"/>
      <inertia ixx="0.0009" ixy="0" ixz="0" iyy="0.1671" iyz="0" izz="0.1671"/>
    </inertial>
    <visual>
      <origin xyz="0.5 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.03" length="1"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.5 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.03" length="1"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="1 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="50" velocity="3"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.5 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.0003125" ixy="0" ixz="0" iyy="0.08349" iyz="0" izz="0.08349"/>
    </inertial>
    <visual>
      <origin xyz="0.5 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.025" length="1"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.5 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.025" length="1"/></geometry>
    </collision>
  </link>

  <joint name="forearm-tip" type="fixed">
    <parent link="forearm"/>
    <child link="tip"/>
    <origin xyz="1 0 0"/>
  </joint>
  <link name="tip"/>
</robot>
