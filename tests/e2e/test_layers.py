"""Each folder includes only those before it, in the order that docs/architecture.md gives."""
import re
import unittest

import support


class Layers(unittest.TestCase):
    def test_no_folder_includes_a_later_one(self):
        page = (support.ROOT / "docs" / "architecture.md").read_text()
        order = re.findall(r"^\| `([a-z/]+/)` \|", page, re.MULTILINE)

        def rank(path):
            return next(number for number, folder in enumerate(order) if path.startswith(folder))

        paths = [str(path.relative_to(support.ROOT)) for top in ("core", "rewrite", "tool")
                 for path in (support.ROOT / top).rglob("*.[ch]") if path.name != "main.c"]
        self.assertGreater(len(paths), 100)
        backwards = [(path, header) for path in paths
                     for header in re.findall(r'^#include "(.*)"',
                                              (support.ROOT / path).read_text(), re.MULTILINE)
                     if rank(header) > rank(path)]
        self.assertEqual(backwards, [])
