"""Measure the frame time of the default view in motion at 1280x720, with the usual settings and vsync off."""

import argparse
import json

from viewer.cli.arguments import positive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--frames", type=positive, default=400, metavar="N", help="how many to time (default 400)")


def run(arguments: argparse.Namespace) -> int:
    from viewer.ui.benchmark import time_frames
    from viewer.ui.lab import Lab
    from viewer.ui.loop import Loop

    loop, frames = Loop(Lab(), (1280, 720), vsync=False), max(int(arguments.frames), 1)
    report = {
        **time_frames(loop, frames),
        "renderer": loop.ctx.info["GL_RENDERER"],
        "quality": loop.screen.quality,
        "frames": frames,
        "size": "x".join(map(str, loop.window.get_framebuffer_size())),
    }
    loop.close()
    print(json.dumps(report, indent=2) if arguments.json else "\n".join(f"{key:16} {v}" for key, v in report.items()))
    return 0
