"""The pictures in docs/pictures/, taken by the viewer."""

import subprocess
from pathlib import Path

import pages
from lab import Lab

SIZE = "260x220"

# Each picture's model, and the flags of `triorder view`.
PICTURES: dict[str, tuple[str, str]] = {
    "fan": ("Bunny", "--ordering fan"),
    "universal": ("Bunny", "--ordering universal"),
    "nvidia-batches": ("sample:disc:500", "--cache nvidia-gl --color-by batch --show wireframe"),
    "amd-batches": ("sample:disc:500", "--cache amd-gcn --color-by batch --show wireframe"),
    "recursive-cut": ("Bunny", "--ordering recursive-cut"),
    "hilbert": ("sample:grid:16x16", "--ordering hilbert --show curve"),
    "mla": ("sample:disc:400", "--ordering mla --show tutte,curve"),
    "full-detail": ("sample:sphere:1280", "--ordering recursive-cut --show wireframe"),
    "progressive": ("sample:sphere:1280", "--ordering recursive-cut --show coarse,wireframe"),
    "separator": ("Bunny", "--ordering separator"),
    "separator-depth": ("Bunny", "--ordering separator --color-by separator-depth"),
    "sgi": ("sample:disc:500", "--ordering sgi --color-by strip --show wireframe"),
    "stripe": ("sample:torus:24x12", "--ordering stripe --color-by strip --show wireframe"),
    "single-strip": ("sample:sphere:1280", "--ordering single-strip-cache --show curve"),
    "normal-clusters": ("sample:torus:64x32", "--ordering single-strip-cull --color-by normal-cluster"),
}


def take(lab: Lab, arguments: list[str], picture: Path) -> None:
    shot = str(lab.scratch / picture.name)
    viewer = ["xvfb-run", "-a", str(lab.build / "triorder"), "view", "--quiet", "--screenshot", shot]
    subprocess.run([*viewer, *arguments], check=True)
    # A palette makes the file a fraction of the size.
    subprocess.run(["pngquant", "--force", "--strip", "--output", str(picture), shot], check=True)


def write_all(lab: Lab) -> None:
    take(lab, ["--picture-size", "1280x720"], pages.ROOT / "docs" / "viewer.png")
    for name, (mesh, flags) in PICTURES.items():
        arguments = [*lab.operands(mesh), *flags.split(), "--picture-size", SIZE, "--model-only"]
        take(lab, arguments, pages.PICTURES / f"{name}.png")
