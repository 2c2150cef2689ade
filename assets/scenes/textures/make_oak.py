#!/usr/bin/env python3
"""Remakes oak.jpg, twelve planks that tile both ways. Needs numpy and Pillow."""
from pathlib import Path

import numpy as np
from PIL import Image

SIZE, PLANKS = 768, 12
random = np.random.default_rng(7)


def noise(across: float, along: float) -> np.ndarray:
    """Tiling noise with features of about these sizes, in texels."""
    frequency = np.fft.fftfreq(SIZE)
    blur = np.exp(-((frequency[None, :] * across) ** 2 + (frequency[:, None] * along) ** 2))
    field = np.fft.ifft2(np.fft.fft2(random.normal(size=(SIZE, SIZE))) * blur).real
    return field / field.std()


def plank(width: int) -> np.ndarray:
    """One board, as brightness, with a joint at one side and one end."""
    rings = np.sin(np.arange(SIZE) * 0.5 + 5 * noise(90, 500))
    board = (1 + 0.045 * rings + 0.05 * noise(3, 150) + 0.04 * noise(40, 300))[:, :width]
    board *= random.uniform(0.82, 1.15)
    board[:, 0] *= 0.45
    board[0, :] *= 0.45
    return np.roll(board, random.integers(SIZE), axis=0)


brightness = np.hstack([plank(SIZE // PLANKS) for _ in range(PLANKS)])[..., None]
linear = np.array([0.5, 0.33, 0.19]) * brightness ** np.array([1.0, 1.15, 1.35])
encoded = 1.055 * linear ** (1 / 2.4) - 0.055
Image.fromarray((encoded * 255).round().astype(np.uint8)).save(Path(__file__).with_name("oak.jpg"), quality=85)
