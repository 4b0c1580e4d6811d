<?xml version="1.0"?>
<!--
  Franka Emika Panda with its hand, with the link and joint names usual in ROS.
  Published figures: the modified Denavit-Hartenberg lengths, the hand's offsets, the masses
  (rounded), and the range, speed and torque of the joints.
  Estimates: the shapes, and the centres of mass and inertias, which are those of the shapes.
-->
<robot name="panda">
  <link name="panda_link0">
    <inertial>
      <origin xyz="0 0 0.07"/>
      <mass value="0.63"/>
      <inertia ixx="0.002037" ixy="0" ixz="0" iyy="0.002037" iyz="0" izz="0.002016"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.07"/>
      <geometry><cylinder radius="0.08" length="0.14"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.07"/>
      <geometry><cylinder radius="0.08" length="0.14"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint1" type="revolute">
    <parent link="panda_link0"/>
    <child link="panda_link1"/>
    <origin xyz="0 0 0.333"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" effort="87" velocity="2.175"/>
  </joint>
  <link name="panda_link1">
    <inertial>
      <origin xyz="0 0 -0.095"/>
      <mass value="4.97"/>
      <inertia ixx="0.01942" ixy="0" ixz="0" iyy="0.01942" iyz="0" izz="0.008946"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.095"/>
      <geometry><cylinder radius="0.06" length="0.19"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.095"/>
      <geometry><cylinder radius="0.06" length="0.19"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint2" type="revolute">
    <parent link="panda_link1"/>
    <child link="panda_link2"/>
    <origin rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.7628" upper="1.7628" effort="87" velocity="2.175"/>
  </joint>
  <link name="panda_link2">
    <inertial>
      <origin xyz="0 -0.095 0"/>
      <mass value="0.65"/>
      <inertia ixx="0.00254" ixy="0" ixz="0" iyy="0.00117" iyz="0" izz="0.00254"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.095 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.06" length="0.19"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 -0.095 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.06" length="0.19"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint3" type="revolute">
    <parent link="panda_link2"/>
    <child link="panda_link3"/>
    <origin xyz="0 -0.316 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" effort="87" velocity="2.175"/>
  </joint>
  <link name="panda_link3">
    <inertial>
      <origin xyz="0.04125 0 -0.06"/>
      <mass value="3.23"/>
      <inertia ixx="0.007103" ixy="0" ixz="-0.001524" iyy="0.008151" iyz="0" izz="0.005933"/>
    </inertial>
    <visual>
      <origin xyz="0.04125 0 -0.06" rpy="0 0.6022873 0"/>
      <geometry><cylinder radius="0.055" length="0.1456237"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.04125 0 -0.06" rpy="0 0.6022873 0"/>
      <geometry><cylinder radius="0.055" length="0.1456237"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint4" type="revolute">
    <parent link="panda_link3"/>
    <child link="panda_link4"/>
    <origin xyz="0.0825 0 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.0718" upper="-0.0698" effort="87" velocity="2.175"/>
  </joint>
  <link name="panda_link4">
    <inertial>
      <origin xyz="-0.04125 0.06 0"/>
      <mass value="3.59"/>
      <inertia ixx="0.007894" ixy="0.001694" ixz="0" iyy="0.006595" iyz="0" izz="0.009059"/>
    </inertial>
    <visual>
      <origin xyz="-0.04125 0.06 0" rpy="0 1.5707963267948966 2.173084"/>
      <geometry><cylinder radius="0.055" length="0.1456237"/></geometry>
    </visual>
    <collision>
      <origin xyz="-0.04125 0.06 0" rpy="0 1.5707963267948966 2.173084"/>
      <geometry><cylinder radius="0.055" length="0.1456237"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint5" type="revolute">
    <parent link="panda_link4"/>
    <child link="panda_link5"/>
    <origin xyz="-0.0825 0.384 0" rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" effort="12" velocity="2.61"/>
  </joint>
  <link name="panda_link5">
    <inertial>
      <origin xyz="0 0 -0.13"/>
      <mass value="1.23"/>
      <inertia ixx="0.007552" ixy="0" ixz="0" iyy="0.007552" iyz="0" izz="0.001245"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.13"/>
      <geometry><cylinder radius="0.045" length="0.26"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.13"/>
      <geometry><cylinder radius="0.045" length="0.26"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint6" type="revolute">
    <parent link="panda_link5"/>
    <child link="panda_link6"/>
    <origin rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.0175" upper="3.7525" effort="12" velocity="2.61"/>
  </joint>
  <link name="panda_link6">
    <inertial>
      <origin xyz="0.044 0 0"/>
      <mass value="1.67"/>
      <inertia ixx="0.001691" ixy="0" ixz="0" iyy="0.001923" iyz="0" izz="0.001923"/>
    </inertial>
    <visual>
      <origin xyz="0.044 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.045" length="0.088"/></geometry>
    </visual>
    <collision>
      <origin xyz="0.044 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.045" length="0.088"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint7" type="revolute">
    <parent link="panda_link6"/>
    <child link="panda_link7"/>
    <origin xyz="0.088 0 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" effort="12" velocity="2.61"/>
  </joint>
  <link name="panda_link7">
    <inertial>
      <origin xyz="0 0 0.0785"/>
      <mass value="0.74"/>
      <inertia ixx="0.0004964" ixy="0" ixz="0" iyy="0.0004964" iyz="0" izz="0.000592"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.0785"/>
      <geometry><cylinder radius="0.04" length="0.057"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.0785"/>
      <geometry><cylinder radius="0.04" length="0.057"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint8" type="fixed">
    <parent link="panda_link7"/>
    <child link="panda_link8"/>
    <origin xyz="0 0 0.107"/>
  </joint>
  <link name="panda_link8"/>

  <joint name="panda_hand_joint" type="fixed">
    <parent link="panda_link8"/>
    <child link="panda_hand"/>
    <origin rpy="0 0 -0.7853981633974483"/>
  </joint>
  <link name="panda_hand">
    <inertial>
      <origin xyz="0 0 0.029"/>
      <mass value="0.73"/>
      <inertia ixx="0.002638" ixy="0" ixz="0" iyy="0.0004236" iyz="0" izz="0.002652"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.029"/>
      <geometry><box size="0.06 0.2 0.058"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.029"/>
      <geometry><box size="0.06 0.2 0.058"/></geometry>
    </collision>
  </link>

  <joint name="panda_hand_tcp_joint" type="fixed">
    <parent link="panda_hand"/>
    <child link="panda_hand_tcp"/>
    <origin xyz="0 0 0.1034"/>
  </joint>
  <link name="panda_hand_tcp"/>

  <joint name="panda_finger_joint1" type="prismatic">
    <parent link="panda_hand"/>
    <child link="panda_leftfinger"/>
    <origin xyz="0 0 0.0584"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" effort="100" velocity="0.2"/>
  </joint>
  <link name="panda_leftfinger">
    <inertial>
      <origin xyz="0 0.009 0.027"/>
      <mass value="0.015"/>
      <inertia ixx="3.965e-06" ixy="0" ixz="0" iyy="4.145e-06" iyz="0" izz="8.2e-07"/>
    </inertial>
    <visual>
      <origin xyz="0 0.009 0.027"/>
      <geometry><box size="0.02 0.016 0.054"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0.009 0.027"/>
      <geometry><box size="0.02 0.016 0.054"/></geometry>
    </collision>
  </link>

  <joint name="panda_finger_joint2" type="prismatic">
    <parent link="panda_hand"/>
    <child link="panda_rightfinger"/>
    <origin xyz="0 0 0.0584"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.04" effort="100" velocity="0.2"/>
    <mimic joint="panda_finger_joint1"/>
  </joint>
  <link name="panda_rightfinger">
    <inertial>
      <origin xyz="0 -0.009 0.027"/>
      <mass value="0.015"/>
      <inertia ixx="3.965e-06" ixy="0" ixz="0" iyy="4.145e-06" iyz="0" izz="8.2e-07"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.009 0.027"/>
      <geometry><box size="0.02 0.016 0.054"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 -0.009 0.027"/>
      <geometry><box size="0.02 0.016 0.054"/></geometry>
    </collision>
  </link>
</robot>
