# ikcli ik panda targets/obstacles.yaml
solver: {avoid_collisions: true, clearance: 0.01}
obstacles:
  - {name: table, box: [0.9, 0.9, 0.04], xyz: [0.25, 0, -0.02]}
  - {name: post, cylinder: {radius: 0.04, length: 0.9}, xyz: [0.25, 0.12, 0.45]}
  - {name: lamp, sphere: 0.08, xyz: [0.5, -0.3, 0.6]}
targets:
  - {name: behind-the-post, xyz: [0.5, 0.25, 0.15], rpy: [pi, 0, 0]}
