"""Write a digest of the code, which stands for all of it among a rule's inputs."""

import hashlib

from workflow.layout import CODE, ROOT, SOURCES

if __name__ == "__main__":
    digest = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in SOURCES))
    (ROOT / CODE).write_text(f"{digest.hexdigest()}\n", "utf-8")
