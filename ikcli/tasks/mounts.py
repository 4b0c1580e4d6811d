"""From the links that a user names, or leaves out, to a model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.errors import IkcliError, located
from ikcli.files.nodes import Node
from ikcli.files.records import Mount
from ikcli.model.build import build_model, whole_model
from ikcli.model.parameters import Model
from ikcli.model.tips import obvious_tip
from ikcli.model.tree import Tree


class Mounted(NamedTuple):
    model: Model
    tools: list[Floats | None]  # each effector's offset from its link, where it has one


class Mounts:
    """Builds each model once, and says which tip it took where none was named."""

    def __init__(self, tree: Tree, say: Callable[[str], None]) -> None:
        self.tree = tree
        self._say = say
        self._tips: dict[str, str] = {}
        self._wholes: dict[str, Model] = {}
        self._built: dict[object, Mounted] = {}

    def base(self, mount: Mount) -> str:
        return self._link(mount.base) if mount.base else self.tree.description.root

    def link(self, mount: Mount) -> str:
        if mount.link:
            return self._link(mount.link)
        base = self.base(mount)
        if base not in self._tips:
            self._tips[base] = obvious_tip(self.tree, base)
            self._say(f"using link {self._tips[base]!r}; --link chooses another")
        return self._tips[base]

    def resolve(self, mounts: Sequence[Mount], to_solve: bool = False) -> Mounted:
        """The model with an effector for each of `mounts`, which share their base."""
        base, links = self.base(mounts[0]), [self.link(mount) for mount in mounts]
        tools = [mount.link_from_tool for mount in mounts]
        key = (to_solve, base, *links, *(tool is not None and tool.tobytes() for tool in tools))
        if key not in self._built:
            offsets = np.array([np.eye(4) if tool is None else tool for tool in tools])
            self._built[key] = Mounted(
                build_model(self.tree, base, links, offsets, to_solve), tools
            )
        return self._built[key]

    def whole(self, base: str) -> Model:
        """The model with an effector on every link."""
        return self._wholes.get(base) or self._wholes.setdefault(base, whole_model(self.tree, base))

    def _link(self, node: Node) -> str:
        with located(node.place):
            return self.tree.require_link(node.text("a link"))


def require_joints(model: Model) -> None:
    if not model.joints.names:
        raise IkcliError(
            f"no joint moves {model.effectors.links[0]!r} relative to {model.base!r}",
            "Choose another link or base; `ikcli info` shows the tree.",
        )
