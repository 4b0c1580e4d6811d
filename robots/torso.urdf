<?xml version="1.0"?>
<!--
  Two seven-joint arms on a two-joint waist. Each hand's x axis points along its fingers.
  All figures are chosen for the example; inertias are those of the shapes.
-->
<robot name="torso">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.4"/>
      <mass value="25"/>
      <inertia ixx="1.423" ixy="0" ixz="0" iyy="1.423" iyz="0" izz="0.18"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.4"/>
      <geometry><cylinder radius="0.12" length="0.8"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.4"/>
      <geometry><cylinder radius="0.12" length="0.8"/></geometry>
    </collision>
  </link>

  <joint name="waist_yaw" type="revolute">
    <parent link="base_link"/>
    <child link="waist"/>
    <origin xyz="0 0 0.8"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.5" upper="1.5" effort="150" velocity="2"/>
  </joint>
  <link name="waist">
    <inertial>
      <origin xyz="0 0 0.05"/>
      <mass value="3"/>
      <inertia ixx="0.0073" ixy="0" ixz="0" iyy="0.0073" iyz="0" izz="0.0096"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.05"/>
      <geometry><cylinder radius="0.08" length="0.1"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.05"/>
      <geometry><cylinder radius="0.08" length="0.1"/></geometry>
    </collision>
  </link>

  <joint name="waist_pitch" type="revolute">
    <parent link="waist"/>
    <child link="chest"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.3" upper="0.9" effort="200" velocity="2"/>
  </joint>
  <link name="chest">
    <inertial>
      <origin xyz="0 0 0.23"/>
      <mass value="12"/>
      <inertia ixx="0.2548" ixy="0" ixz="0" iyy="0.202" iyz="0" izz="0.104"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.23"/>
      <geometry><box size="0.16 0.28 0.42"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.23"/>
      <geometry><box size="0.16 0.28 0.42"/></geometry>
    </collision>
  </link>

  <joint name="left_shoulder_pitch" type="revolute">
    <parent link="chest"/>
    <child link="left_shoulder"/>
    <origin xyz="0 0.22 0.38"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.8" upper="1" effort="60" velocity="3"/>
  </joint>
  <link name="left_shoulder">
    <inertial>
      <origin xyz="0 -0.035 0"/>
      <mass value="1"/>
      <inertia ixx="0.0009146" ixy="0" ixz="0" iyy="0.001012" iyz="0" izz="0.0009146"/>
    </inertial>
    <visual>
      <origin xyz="0 -0.035 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.045" length="0.07"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 -0.035 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.045" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="left_shoulder_roll" type="revolute">
    <parent link="left_shoulder"/>
    <child link="left_upper_arm_mount"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.3" upper="2.6" effort="60" velocity="3"/>
  </joint>
  <link name="left_upper_arm_mount">
    <inertial>
      <origin xyz="0 0 -0.02"/>
      <mass value="0.8"/>
      <inertia ixx="0.001072" ixy="0" ixz="0" iyy="0.001072" iyz="0" izz="0.00081"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.02"/>
      <geometry><cylinder radius="0.045" length="0.1"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.02"/>
      <geometry><cylinder radius="0.045" length="0.1"/></geometry>
    </collision>
  </link>

  <joint name="left_shoulder_yaw" type="revolute">
    <parent link="left_upper_arm_mount"/>
    <child link="left_upper_arm"/>
    <origin xyz="0 0 -0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.8" upper="1.8" effort="30" velocity="3"/>
  </joint>
  <link name="left_upper_arm">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="1.6"/>
      <inertia ixx="0.007093" ixy="0" ixz="0" iyy="0.007093" iyz="0" izz="0.00128"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.04" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.04" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="left_elbow" type="revolute">
    <parent link="left_upper_arm"/>
    <child link="left_forearm_mount"/>
    <origin xyz="0 0 -0.22"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.4" upper="0" effort="30" velocity="3"/>
  </joint>
  <link name="left_forearm_mount">
    <inertial>
      <origin xyz="0 0 -0.035"/>
      <mass value="0.6"/>
      <inertia ixx="0.0004287" ixy="0" ixz="0" iyy="0.0004287" iyz="0" izz="0.0003675"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.035"/>
      <geometry><cylinder radius="0.035" length="0.07"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.035"/>
      <geometry><cylinder radius="0.035" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="left_wrist_yaw" type="revolute">
    <parent link="left_forearm_mount"/>
    <child link="left_forearm"/>
    <origin xyz="0 0 -0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.2" upper="2.2" effort="10" velocity="4"/>
  </joint>
  <link name="left_forearm">
    <inertial>
      <origin xyz="0 0 -0.085"/>
      <mass value="0.9"/>
      <inertia ixx="0.002398" ixy="0" ixz="0" iyy="0.002398" iyz="0" izz="0.0004608"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.085"/>
      <geometry><cylinder radius="0.032" length="0.17"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.085"/>
      <geometry><cylinder radius="0.032" length="0.17"/></geometry>
    </collision>
  </link>

  <joint name="left_wrist_pitch" type="revolute">
    <parent link="left_forearm"/>
    <child link="left_wrist"/>
    <origin xyz="0 0 -0.19"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.4" upper="1.4" effort="10" velocity="4"/>
  </joint>
  <link name="left_wrist">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.3"/>
      <inertia ixx="9.25e-05" ixy="0" ixz="0" iyy="6e-05" iyz="0" izz="9.25e-05"/>
    </inertial>
    <visual>
      <origin rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.02" length="0.05"/></geometry>
    </visual>
    <collision>
      <origin rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.02" length="0.05"/></geometry>
    </collision>
  </link>

  <joint name="left_wrist_roll" type="revolute">
    <parent link="left_wrist"/>
    <child link="left_palm"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.4" upper="1.4" effort="10" velocity="4"/>
  </joint>
  <link name="left_palm">
    <inertial>
      <origin xyz="0 0 -0.065"/>
      <mass value="0.4"/>
      <inertia ixx="0.0002433" ixy="0" ixz="0" iyy="0.0003767" iyz="0" izz="0.0001933"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.065"/>
      <geometry><box size="0.07 0.03 0.08"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.065"/>
      <geometry><box size="0.07 0.03 0.08"/></geometry>
    </collision>
  </link>

  <joint name="left_palm-hand" type="fixed">
    <parent link="left_palm"/>
    <child link="left_hand"/>
    <origin xyz="0 0 -0.08" rpy="0 1.5707963267948966 0"/>
  </joint>
  <link name="left_hand"/>

  <joint name="right_shoulder_pitch" type="revolute">
    <parent link="chest"/>
    <child link="right_shoulder"/>
    <origin xyz="0 -0.22 0.38"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.8" upper="1" effort="60" velocity="3"/>
  </joint>
  <link name="right_shoulder">
    <inertial>
      <origin xyz="0 0.035 0"/>
      <mass value="1"/>
      <inertia ixx="0.0009146" ixy="0" ixz="0" iyy="0.001012" iyz="0" izz="0.0009146"/>
    </inertial>
    <visual>
      <origin xyz="0 0.035 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.045" length="0.07"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0.035 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.045" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="right_shoulder_roll" type="revolute">
    <parent link="right_shoulder"/>
    <child link="right_upper_arm_mount"/>
    <axis xyz="-1 0 0"/>
    <limit lower="-0.3" upper="2.6" effort="60" velocity="3"/>
  </joint>
  <link name="right_upper_arm_mount">
    <inertial>
      <origin xyz="0 0 -0.02"/>
      <mass value="0.8"/>
      <inertia ixx="0.001072" ixy="0" ixz="0" iyy="0.001072" iyz="0" izz="0.00081"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.02"/>
      <geometry><cylinder radius="0.045" length="0.1"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.02"/>
      <geometry><cylinder radius="0.045" length="0.1"/></geometry>
    </collision>
  </link>

  <joint name="right_shoulder_yaw" type="revolute">
    <parent link="right_upper_arm_mount"/>
    <child link="right_upper_arm"/>
    <origin xyz="0 0 -0.08"/>
    <axis xyz="0 0 -1"/>
    <limit lower="-1.8" upper="1.8" effort="30" velocity="3"/>
  </joint>
  <link name="right_upper_arm">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="1.6"/>
      <inertia ixx="0.007093" ixy="0" ixz="0" iyy="0.007093" iyz="0" izz="0.00128"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.04" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.04" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="right_elbow" type="revolute">
    <parent link="right_upper_arm"/>
    <child link="right_forearm_mount"/>
    <origin xyz="0 0 -0.22"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.4" upper="0" effort="30" velocity="3"/>
  </joint>
  <link name="right_forearm_mount">
    <inertial>
      <origin xyz="0 0 -0.035"/>
      <mass value="0.6"/>
      <inertia ixx="0.0004287" ixy="0" ixz="0" iyy="0.0004287" iyz="0" izz="0.0003675"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.035"/>
      <geometry><cylinder radius="0.035" length="0.07"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.035"/>
      <geometry><cylinder radius="0.035" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="right_wrist_yaw" type="revolute">
    <parent link="right_forearm_mount"/>
    <child link="right_forearm"/>
    <origin xyz="0 0 -0.08"/>
    <axis xyz="0 0 -1"/>
    <limit lower="-2.2" upper="2.2" effort="10" velocity="4"/>
  </joint>
  <link name="right_forearm">
    <inertial>
      <origin xyz="0 0 -0.085"/>
      <mass value="0.9"/>
      <inertia ixx="0.002398" ixy="0" ixz="0" iyy="0.002398" iyz="0" izz="0.0004608"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.085"/>
      <geometry><cylinder radius="0.032" length="0.17"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.085"/>
      <geometry><cylinder radius="0.032" length="0.17"/></geometry>
    </collision>
  </link>

  <joint name="right_wrist_pitch" type="revolute">
    <parent link="right_forearm"/>
    <child link="right_wrist"/>
    <origin xyz="0 0 -0.19"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.4" upper="1.4" effort="10" velocity="4"/>
  </joint>
  <link name="right_wrist">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.3"/>
      <inertia ixx="9.25e-05" ixy="0" ixz="0" iyy="6e-05" iyz="0" izz="9.25e-05"/>
    </inertial>
    <visual>
      <origin rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.02" length="0.05"/></geometry>
    </visual>
    <collision>
      <origin rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.02" length="0.05"/></geometry>
    </collision>
  </link>

  <joint name="right_wrist_roll" type="revolute">
    <parent link="right_wrist"/>
    <child link="right_palm"/>
    <axis xyz="-1 0 0"/>
    <limit lower="-1.4" upper="1.4" effort="10" velocity="4"/>
  </joint>
  <link name="right_palm">
    <inertial>
      <origin xyz="0 0 -0.065"/>
      <mass value="0.4"/>
      <inertia ixx="0.0002433" ixy="0" ixz="0" iyy="0.0003767" iyz="0" izz="0.0001933"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.065"/>
      <geometry><box size="0.07 0.03 0.08"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.065"/>
      <geometry><box size="0.07 0.03 0.08"/></geometry>
    </collision>
  </link>

  <joint name="right_palm-hand" type="fixed">
    <parent link="right_palm"/>
    <child link="right_hand"/>
    <origin xyz="0 0 -0.08" rpy="0 1.5707963267948966 0"/>
  </joint>
  <link name="right_hand"/>
</robot>
