"""From a URDF or xacro file to a plain description of links and joints, with line numbers."""
