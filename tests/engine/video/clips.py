"""Small videos, made by the ffmpeg program, in which every frame shows its own number."""

import subprocess

import cv2
import numpy as np

from tests.needs import program
from tracking.video.colour import to_rgb

WIDTH, HEIGHT, COUNT, FPS = 128, 96, 60, 20
RED, DARK, LIGHT = (200, 40, 40), 40, 210
H264 = "-c:v libx264 -pix_fmt yuv420p -g 12 -sc_threshold 0"


def picture(number):
    """Eight bits of the number along the bottom, a red patch at the top left, and a drifting texture."""
    texture = np.random.default_rng(0).integers(90, 160, (HEIGHT // 4, WIDTH // 4, 1), np.uint8)
    rgb = np.roll(texture.repeat(4, 0).repeat(4, 1).repeat(3, 2), number, axis=1)
    rgb[:24, :32] = RED
    rgb[64:] = np.where(number >> np.arange(8) & 1, LIGHT, DARK).repeat(16)[:, None]
    return rgb


def shown(frame):
    """The number that a frame shows."""
    rgb = cv2.resize(to_rgb(frame), (WIDTH, HEIGHT))
    return int((rgb[80, 8::16, 1] > 128) @ 2 ** np.arange(8))


def ffmpeg(*arguments, data=None):
    command = [program("ffmpeg"), "-v", "error", "-y", *map(str, arguments)]
    subprocess.run(command, input=data, check=True, timeout=120)


def make(path, options=H264, numbers=range(1, COUNT + 1), drawn=picture):
    pictures = np.array([drawn(number) for number in numbers])
    size = f"{pictures.shape[2]}x{pictures.shape[1]}"
    source = f"-f rawvideo -pix_fmt rgb24 -s {size} -r {FPS} -i -"
    same_bytes = "-threads 1 -fflags +bitexact"  # Matroska would draw random ids.
    ffmpeg(*f"{source} {options} {same_bytes}".split(), f"file:{path}", data=pictures.tobytes())
    return path


def write_images(folder, names):
    for number, name in enumerate(names, 1):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(
            cv2.imencode((folder / name).suffix.lower(), picture(number)[..., ::-1])[1]
        )
    return folder
