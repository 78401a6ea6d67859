"""The directive ``methods``: the public methods of a series that belong to one topic."""

from sphinx.util.docutils import SphinxDirective

from sage_puiseux import PuiseuxSeriesFieldElement


class Methods(SphinxDirective):
    """The argument names the base class that holds the topic."""

    required_arguments = 1

    def run(self):
        (topic,) = (c for c in PuiseuxSeriesFieldElement.__mro__ if c.__name__ == self.arguments[0])
        names_by_text = {}
        for name, method in vars(topic).items():
            if not name.startswith("_"):
                names_by_text.setdefault(method.__doc__, []).append(name)
        lines = []
        for first, *others in names_by_text.values():
            lines += [f".. automethod:: PuiseuxSeriesFieldElement.{first}", ""]
            if others:
                lines += ["   Also " + ", ".join(f"``{name}``" for name in others) + ".", ""]
        return self.parse_text_to_nodes("\n".join(lines))


def setup(app):
    app.add_directive("methods", Methods)
