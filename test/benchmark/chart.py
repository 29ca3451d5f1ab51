"""Draws the speeds of a run as bars, in SVG."""

from __future__ import annotations

from html import escape

from results import Results

WIDTH, LEFT, RIGHT, ROW = 760, 200, 60, 19
OURS, OURS_PALE, OTHERS = "#2e7d32", "#8fc493", "#9aa0a6"


def label(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{style}>{escape(text)}</text>'


def draw(results: Results) -> str:
    fastest = max(speed for speeds in results.speeds.values() for speed in speeds.values())
    shapes = [label(12, 24, f"Megabytes a second on one core, whole processes ({results.machine})")]
    y = 30
    for workload, speeds in results.speeds.items():
        y += ROW + 8
        shapes.append(label(12, y, workload, ' font-weight="bold"'))
        for program, speed in sorted(speeds.items(), key=lambda item: -item[1]):
            y += ROW
            length = (WIDTH - LEFT - RIGHT) * speed / fastest
            colour = (
                OURS
                if program == "hedgec"
                else OURS_PALE
                if program.startswith("hedgec")
                else OTHERS
            )
            shapes += [
                label(LEFT - 8, y, program, ' text-anchor="end"'),
                f'<rect x="{LEFT}" y="{y - 12}" width="{length:.1f}" height="15" fill="{colour}"/>',
                label(LEFT + length + 6, y, f"{speed:.0f}"),
            ]
    # On its own white ground, so that it reads on a dark page too.
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + 16}" role="img"'
            ' font-family="sans-serif" font-size="13" fill="#202124">',
            "<title>Validation speed of hedgec and its peers</title>",
            '<rect width="100%" height="100%" fill="white"/>',
            *shapes,
            "</svg>\n",
        ]
    )
