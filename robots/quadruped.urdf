<?xml version="1.0"?>
<!--
  Four three-joint legs on a trunk that floats in the world.
  All figures are chosen for the example; inertias are those of the shapes.
-->
<robot name="quadruped">
  <link name="world"/>

  <joint name="body" type="floating">
    <parent link="world"/>
    <child link="trunk"/>
  </joint>
  <link name="trunk">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="8"/>
      <inertia ixx="0.03333" ixy="0" ixz="0" iyy="0.1733" iyz="0" izz="0.1933"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.5 0.2 0.1"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.5 0.2 0.1"/></geometry>
    </collision>
  </link>

  <joint name="front_left_roll" type="revolute">
    <parent link="trunk"/>
    <child link="front_left_hip"/>
    <origin xyz="0.22 0.14 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="30" velocity="20"/>
  </joint>
  <link name="front_left_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.5"/>
      <inertia ixx="0.0003" ixy="0" ixz="0" iyy="0.0003" iyz="0" izz="0.0003"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </collision>
  </link>

  <joint name="front_left_pitch" type="revolute">
    <parent link="front_left_hip"/>
    <child link="front_left_thigh"/>
    <origin xyz="0 0.055 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1" upper="2.6" effort="30" velocity="20"/>
  </joint>
  <link name="front_left_thigh">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.8"/>
      <inertia ixx="0.003307" ixy="0" ixz="0" iyy="0.003307" iyz="0" izz="0.00016"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="front_left_knee" type="revolute">
    <parent link="front_left_thigh"/>
    <child link="front_left_shank"/>
    <origin xyz="0 0 -0.22"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="-0.3" effort="30" velocity="20"/>
  </joint>
  <link name="front_left_shank">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.2"/>
      <inertia ixx="0.0008139" ixy="0" ixz="0" iyy="0.0008139" iyz="0" izz="1.44e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="front_left_ankle" type="fixed">
    <parent link="front_left_shank"/>
    <child link="front_left_foot"/>
    <origin xyz="0 0 -0.22"/>
  </joint>
  <link name="front_left_foot"/>

  <joint name="front_right_roll" type="revolute">
    <parent link="trunk"/>
    <child link="front_right_hip"/>
    <origin xyz="0.22 -0.14 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="30" velocity="20"/>
  </joint>
  <link name="front_right_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.5"/>
      <inertia ixx="0.0003" ixy="0" ixz="0" iyy="0.0003" iyz="0" izz="0.0003"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </collision>
  </link>

  <joint name="front_right_pitch" type="revolute">
    <parent link="front_right_hip"/>
    <child link="front_right_thigh"/>
    <origin xyz="0 -0.055 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1" upper="2.6" effort="30" velocity="20"/>
  </joint>
  <link name="front_right_thigh">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.8"/>
      <inertia ixx="0.003307" ixy="0" ixz="0" iyy="0.003307" iyz="0" izz="0.00016"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="front_right_knee" type="revolute">
    <parent link="front_right_thigh"/>
    <child link="front_right_shank"/>
    <origin xyz="0 0 -0.22"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="-0.3" effort="30" velocity="20"/>
  </joint>
  <link name="front_right_shank">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.2"/>
      <inertia ixx="0.0008139" ixy="0" ixz="0" iyy="0.0008139" iyz="0" izz="1.44e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="front_right_ankle" type="fixed">
    <parent link="front_right_shank"/>
    <child link="front_right_foot"/>
    <origin xyz="0 0 -0.22"/>
  </joint>
  <link name="front_right_foot"/>

  <joint name="rear_left_roll" type="revolute">
    <parent link="trunk"/>
    <child link="rear_left_hip"/>
    <origin xyz="-0.22 0.14 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="30" velocity="20"/>
  </joint>
  <link name="rear_left_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.5"/>
      <inertia ixx="0.0003" ixy="0" ixz="0" iyy="0.0003" iyz="0" izz="0.0003"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </collision>
  </link>

  <joint name="rear_left_pitch" type="revolute">
    <parent link="rear_left_hip"/>
    <child link="rear_left_thigh"/>
    <origin xyz="0 0.055 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1" upper="2.6" effort="30" velocity="20"/>
  </joint>
  <link name="rear_left_thigh">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.8"/>
      <inertia ixx="0.003307" ixy="0" ixz="0" iyy="0.003307" iyz="0" izz="0.00016"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="rear_left_knee" type="revolute">
    <parent link="rear_left_thigh"/>
    <child link="rear_left_shank"/>
    <origin xyz="0 0 -0.22"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="-0.3" effort="30" velocity="20"/>
  </joint>
  <link name="rear_left_shank">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.2"/>
      <inertia ixx="0.0008139" ixy="0" ixz="0" iyy="0.0008139" iyz="0" izz="1.44e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="rear_left_ankle" type="fixed">
    <parent link="rear_left_shank"/>
    <child link="rear_left_foot"/>
    <origin xyz="0 0 -0.22"/>
  </joint>
  <link name="rear_left_foot"/>

  <joint name="rear_right_roll" type="revolute">
    <parent link="trunk"/>
    <child link="rear_right_hip"/>
    <origin xyz="-0.22 -0.14 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.7" upper="0.7" effort="30" velocity="20"/>
  </joint>
  <link name="rear_right_hip">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.5"/>
      <inertia ixx="0.0003" ixy="0" ixz="0" iyy="0.0003" iyz="0" izz="0.0003"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0"/>
      <geometry><box size="0.06 0.06 0.06"/></geometry>
    </collision>
  </link>

  <joint name="rear_right_pitch" type="revolute">
    <parent link="rear_right_hip"/>
    <child link="rear_right_thigh"/>
    <origin xyz="0 -0.055 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1" upper="2.6" effort="30" velocity="20"/>
  </joint>
  <link name="rear_right_thigh">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.8"/>
      <inertia ixx="0.003307" ixy="0" ixz="0" iyy="0.003307" iyz="0" izz="0.00016"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.02" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="rear_right_knee" type="revolute">
    <parent link="rear_right_thigh"/>
    <child link="rear_right_shank"/>
    <origin xyz="0 0 -0.22"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="-0.3" effort="30" velocity="20"/>
  </joint>
  <link name="rear_right_shank">
    <inertial>
      <origin xyz="0 0 -0.11"/>
      <mass value="0.2"/>
      <inertia ixx="0.0008139" ixy="0" ixz="0" iyy="0.0008139" iyz="0" izz="1.44e-05"/>
    </inertial>
    <visual>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.11"/>
      <geometry><cylinder radius="0.012" length="0.22"/></geometry>
    </collision>
  </link>

  <joint name="rear_right_ankle" type="fixed">
    <parent link="rear_right_shank"/>
    <child link="rear_right_foot"/>
    <origin xyz="0 0 -0.22"/>
  </joint>
  <link name="rear_right_foot"/>
</robot>
