"""Why a refuted claim fails: the one small accident that would make it true."""
