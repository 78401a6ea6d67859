"""The directive ``picture``: it shows Sage input, and draws what the last line evaluates to."""

from hashlib import sha256
from pathlib import Path

from docutils import nodes
from sphinx.util.docutils import SphinxDirective


class Picture(SphinxDirective):
    has_content = True

    def run(self):
        import sage.all

        import sage_puiseux

        *setup, last = self.content
        names = vars(sage.all) | vars(sage_puiseux)
        exec(sage.all.preparse("\n".join(setup)), names)
        graphics = eval(sage.all.preparse(last), names)

        text = "\n".join(f"sage: {line}" for line in self.content)
        path = Path(self.env.doctreedir) / f"{sha256(text.encode()).hexdigest()[:12]}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        is_flat = isinstance(graphics, sage.all.Graphics)
        solid = {
            "viewer": "tachyon",
            "camera_position": (3.4, 1.3, 1.1),
            "zoom": 1.2,
            "antialiasing": True,
        }
        graphics.save(str(path), **({"figsize": 4.5} if is_flat else solid))
        # Sphinx reads a leading slash as the source directory, and a second as the root.
        return [nodes.literal_block(text, text), nodes.image(uri=f"/{path}", alt=last)]


def setup(app):
    app.add_directive("picture", Picture)
