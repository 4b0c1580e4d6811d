<?xml version="1.0"?>
<!--
  Universal Robots UR5 (CB series), with the link and joint names usual in ROS.
  Published figures: the Denavit-Hartenberg lengths (d1 0.089159, a2 0.425, a3 0.39225,
  d4 0.10915, d5 0.09465, d6 0.0823 m), the masses, and the range, speed and torque of the joints.
  As in the ROS model, the elbow has half the range, since the arm meets itself beyond it.
  Estimates: the shapes, and the centres of mass and inertias, which are those of the shapes.
-->
<robot name="ur5">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.0125"/>
      <mass value="4"/>
      <inertia ixx="0.005684" ixy="0" ixz="0" iyy="0.005684" iyz="0" izz="0.01095"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.0125"/>
      <geometry><cylinder radius="0.074" length="0.025"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.0125"/>
      <geometry><cylinder radius="0.074" length="0.025"/></geometry>
    </collision>
  </link>

  <joint name="base_link-base" type="fixed">
    <parent link="base_link"/>
    <child link="base"/>
    <origin rpy="0 0 3.141592653589793"/>
  </joint>
  <link name="base"/>

  <joint name="shoulder_pan_joint" type="revolute">
    <parent link="base_link"/>
    <child link="shoulder_link"/>
    <origin xyz="0 0 0.089159" rpy="0 0 3.141592653589793"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="150" velocity="3.141592653589793"/>
  </joint>
  <link name="shoulder_link">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="3.7"/>
      <inertia ixx="0.00777" ixy="0" ixz="0" iyy="0.00777" iyz="0" izz="0.00666"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0"/>
      <geometry><cylinder radius="0.06" length="0.12"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><cylinder radius="0.06" length="0.12"/></geometry>
    </collision>
  </link>

  <joint name="shoulder_lift_joint" type="revolute">
    <parent link="shoulder_link"/>
    <child link="upper_arm_link"/>
    <origin rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="150" velocity="3.141592653589793"/>
  </joint>
  <link name="upper_arm_link">
    <inertial>
      <origin xyz="-0.2125 0 0.136"/>
      <mass value="8.393"/>
      <inertia ixx="0.01224" ixy="0" ixz="0" iyy="0.1706" iyz="0" izz="0.1706"/>
    </inertial>
    <visual>
      <origin xyz="-0.2125 0 0.136" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.054" length="0.485"/></geometry>
    </visual>
    <collision>
      <origin xyz="-0.2125 0 0.136" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.054" length="0.485"/></geometry>
    </collision>
  </link>

  <joint name="elbow_joint" type="revolute">
    <parent link="upper_arm_link"/>
    <child link="forearm_link"/>
    <origin xyz="-0.425 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="150" velocity="3.141592653589793"/>
  </joint>
  <link name="forearm_link">
    <inertial>
      <origin xyz="-0.195 0 0.016"/>
      <mass value="2.275"/>
      <inertia ixx="0.00182" ixy="0" ixz="0" iyy="0.03596" iyz="0" izz="0.03596"/>
    </inertial>
    <visual>
      <origin xyz="-0.195 0 0.016" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.04" length="0.43"/></geometry>
    </visual>
    <collision>
      <origin xyz="-0.195 0 0.016" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.04" length="0.43"/></geometry>
    </collision>
  </link>

  <joint name="wrist_1_joint" type="revolute">
    <parent link="forearm_link"/>
    <child link="wrist_1_link"/>
    <origin xyz="-0.39225 0 0.10915"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="28" velocity="3.141592653589793"/>
  </joint>
  <link name="wrist_1_link">
    <inertial>
      <origin xyz="0 -0.005 0"/>
      <mass value="1.219"/>
      <inertia ixx="0.001263" ixy="0" ixz="0" iyy="0.0008801" iyz="0" izz="0.001263"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.005 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.09"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 -0.005 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.09"/></geometry>
    </collision>
  </link>

  <joint name="wrist_2_joint" type="revolute">
    <parent link="wrist_1_link"/>
    <child link="wrist_2_link"/>
    <origin xyz="0 -0.09465 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="28" velocity="3.141592653589793"/>
  </joint>
  <link name="wrist_2_link">
    <inertial>
      <origin xyz="0 0.005 0"/>
      <mass value="1.219"/>
      <inertia ixx="0.001263" ixy="0" ixz="0" iyy="0.0008801" iyz="0" izz="0.001263"/>
    </inertial>
    <visual>
      <origin xyz="0 0.005 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.09"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0.005 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.09"/></geometry>
    </collision>
  </link>

  <joint name="wrist_3_joint" type="revolute">
    <parent link="wrist_2_link"/>
    <child link="wrist_3_link"/>
    <origin xyz="0 0.0823 0" rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="28" velocity="3.141592653589793"/>
  </joint>
  <link name="wrist_3_link">
    <inertial>
      <origin xyz="0 0 -0.015"/>
      <mass value="0.1879"/>
      <inertia ixx="7.497e-05" ixy="0" ixz="0" iyy="7.497e-05" iyz="0" izz="0.0001218"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.015"/>
      <geometry><cylinder radius="0.036" length="0.03"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.015"/>
      <geometry><cylinder radius="0.036" length="0.03"/></geometry>
    </collision>
  </link>

  <joint name="wrist_3_link-tool0" type="fixed">
    <parent link="wrist_3_link"/>
    <child link="tool0"/>
  </joint>
  <link name="tool0"/>
</robot>
