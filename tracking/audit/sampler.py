"""Getting the frames that the audit compares, at little cost."""

from tracking.audit.movement import Movement, frame_pairs, movement_in
from tracking.core.arrays import Bytes
from tracking.core.frames import Frame
from tracking.core.picture_size import glance_size
from tracking.core.scene import Scene
from tracking.imaging.planes import fitted
from tracking.video.footage import Footage
from tracking.video.planes import even


class MovementSampler:
    """Keeps those frames as they pass on their way to the detector, so that none is decoded twice."""

    def __init__(self, footage: Footage, scene: Scene) -> None:
        self._footage, self._scene = footage, scene
        self._size = glance_size(even(footage.width, footage.height))
        self._pairs = frame_pairs(scene, footage.key_frames)
        self._wanted = set() if scene.camera_moves else set(self._pairs.ravel().tolist())
        self._pictures: dict[int, Bytes] = {}

    def keep(self, frame: Frame) -> None:
        """Take a frame if it is wanted, and large enough. Any thread may call this."""
        if frame.number in self._wanted and frame.y.shape[1] >= self._size[0]:
            self._pictures[frame.number] = fitted(frame, self._size).y.copy()

    def movement(self) -> Movement | None:
        """Decode what has not passed, and compare. None if the camera moves, since then everything does."""
        if not self._wanted:
            return None
        for frame in self._footage.sample(self._wanted - self._pictures.keys(), self._size):
            self.keep(frame)
        return movement_in(self._pictures, self._pairs, self._scene)
