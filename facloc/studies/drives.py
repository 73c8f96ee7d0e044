"""Whether the studies are on a network drive, where SQLite's write-ahead log is unsafe."""

import os
import re
import subprocess
import sys
from pathlib import Path

from facloc.core.text import Text, text

NETWORK_FILE_SYSTEMS = frozenset({
    "afpfs", "afs", "ceph", "cifs", "fuse.glusterfs", "fuse.gvfsd-fuse", "fuse.rclone",
    "fuse.sshfs", "lustre", "nfs", "nfs4", "smb3", "smbfs", "webdav",
})  # fmt: skip
_DRIVE_REMOTE = 4  # of Windows' GetDriveType
_SHARE = re.compile(r"\\\\(?![?.]\\(?!UNC\\))")  # \\server\share or \\?\UNC\…, but not \\?\C:


def drive_warning(folder: Path) -> Text | None:
    try:
        if not _is_remote(folder):
            return None
    except (OSError, subprocess.SubprocessError):
        return None  # the system does not tell
    return text(
        "The studies in {path} are on a network drive, where they can be damaged. Run `facloc "
        "backup`, set FACLOC_HOME to a folder on this computer, and run `facloc restore`.",
        path=str(folder),
    )


def _is_remote(folder: Path) -> bool:
    real = Path(os.path.realpath(folder))
    if sys.platform == "win32":
        import ctypes

        type_of = ctypes.windll.kernel32.GetDriveTypeW
        return any(
            _SHARE.match(one.drive) or type_of(one.anchor) == _DRIVE_REMOTE
            for one in (folder.absolute(), real)
        )
    kinds = _mounts()
    nearest = next((one for one in (real, *real.parents) if str(one) in kinds), None)
    return kinds.get(str(nearest)) in NETWORK_FILE_SYSTEMS


def _mounts() -> dict[str, str]:
    """Each mount point's file system. Of two on one point, the later hides the earlier."""
    table = _mount_table()
    on_bsd = re.findall(r"^.+? on (/.*) \(([^,)]+).*\)$", table, re.MULTILINE)
    on_linux = re.findall(r"^\S+ (/\S*) (\S+) ", table, re.MULTILINE)
    return dict(on_bsd) or {point.replace(r"\040", " "): kind for point, kind in on_linux}


def _mount_table() -> str:
    if sys.platform == "linux":
        return os.fsdecode(Path("/proc/self/mounts").read_bytes())
    return os.fsdecode(subprocess.check_output(["/sbin/mount"], timeout=5))
