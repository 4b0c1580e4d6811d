"""Pinocchio's answers, by joint and link name. Nothing here uses ikcli."""

import re
from pathlib import Path
from xml.parsers import expat

import numpy as np
import pinocchio as pin

FRAMES = {"aligned": pin.LOCAL_WORLD_ALIGNED, "body": pin.LOCAL, "space": pin.WORLD}


class Oracle:
    """Pinocchio takes mimic joints as free ones, so they are tied to their drivers here."""

    def __init__(self, path):
        # Pinocchio refuses the negative efforts and velocities that some files have.
        text = re.sub(r'(effort|velocity)="-', r'\1="', Path(path).read_text("utf-8"))
        self.model = pin.buildModelFromXML(text)
        self.data = self.model.createData()
        self.mimics = _mimics(Path(path), set(self.model.names))

    def configuration(self, values):
        """Pinocchio's q for a mapping of joint values, and the derivative of its v by them."""
        q, coupling = pin.neutral(self.model), np.zeros((self.model.nv, len(values)))
        for name, joint in zip(self.model.names[1:], self.model.joints[1:], strict=True):
            multiplier, offset = 1.0, 0.0
            while name in self.mimics:
                name, rate, shift = self.mimics[name]
                multiplier, offset = multiplier * rate, offset + multiplier * shift
            value = multiplier * values.get(name, 0.0) + offset
            coordinates = [value] if joint.nq == 1 else [np.cos(value), np.sin(value)]
            q[joint.idx_q : joint.idx_q + joint.nq] = coordinates
            if name in values:
                coupling[joint.idx_v, list(values).index(name)] = multiplier
        return q, coupling

    def set(self, values):
        q, self.coupling = self.configuration(values)
        pin.computeJointJacobians(self.model, self.data, q)
        pin.updateFramePlacements(self.model, self.data)
        return self

    def dynamics(self, values, qd, qdd):
        """M, C, g and τ in the order of `values`."""
        q, coupling = self.configuration(values)
        model, data, v = self.model, self.data, coupling @ qd
        upper = np.triu(pin.crba(model, data, q))
        return (
            coupling.T @ (upper + np.triu(upper, 1).T) @ coupling,
            coupling.T @ pin.computeCoriolisMatrix(model, data, q, v) @ coupling,
            coupling.T @ pin.computeGeneralizedGravity(model, data, q),
            coupling.T @ pin.rnea(model, data, q, v, coupling @ qdd),
        )

    def frame(self, link):
        return self.model.getFrameId(link, pin.BODY)

    def pose(self, link, base=None):
        placement = self.data.oMf[self.frame(link)]
        return (
            self.data.oMf[self.frame(base)].actInv(placement) if base else placement
        ).homogeneous

    def jacobian(self, link, frame="aligned"):
        if self.model.nv == 0:  # Pinocchio crashes on a model without joints
            return np.zeros((6, self.coupling.shape[1]))
        columns = pin.getFrameJacobian(self.model, self.data, self.frame(link), FRAMES[frame])
        return columns.reshape(6, -1) @ self.coupling

    def relative_jacobian(self, link, base, frame):
        """Dafarra's Eq. 15, and from it the other two frames."""
        base_from_link = pin.SE3(self.pose(link, base))
        body = self.jacobian(link, "body")
        body = body - base_from_link.inverse().action @ self.jacobian(base, "body")
        aligned = pin.SE3(base_from_link.rotation, np.zeros(3))
        return {"body": np.eye(6), "space": base_from_link.action, "aligned": aligned.action}[
            frame
        ] @ body


def _mimics(path, moving):
    mimics, trail = {}, []

    def start(tag, attributes):
        trail.append((tag, attributes))
        if [each for each, _ in trail] == ["robot", "joint", "mimic"] and attributes[
            "joint"
        ] in moving:
            rate, shift = attributes.get("multiplier", 1), attributes.get("offset", 0)
            mimics[trail[1][1]["name"]] = attributes["joint"], float(rate), float(shift)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: trail.pop()
    parser.Parse(path.read_bytes(), True)
    return mimics
