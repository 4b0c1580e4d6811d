- id: ikcli-check
  name: ikcli check
  description: Find the faults in URDF and xacro robot models.
  language: python
  entry: ikcli check
  # A change to one macro can break any robot that includes it, so all of them are checked.
  args: ["."]
  pass_filenames: false
  files: (?i)\.(urdf|xacro)$
