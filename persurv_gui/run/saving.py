"""What the user is offered when a run cannot be written to its disk."""

from PySide6.QtWidgets import QWidget

from persurv_gui.common import choose_file
from persurv_gui.common.dialogs import ask, reporting, tell
from persurv_gui.run.session import Session

_ELSEWHERE, _AGAIN, _LOSE = "Save &elsewhere…", "&Try again", "&Leave without saving"


def may_leave(parent: QWidget, session: Session) -> bool:
    """True once all of the run is on a disk, or the user has knowingly given up what is not."""
    mission = session.mission
    while not mission.save():
        answer = ask(
            parent,
            "This run is not saved.",
            f"{mission.unsaved}\n\n{mission.at_stake}",
            [_ELSEWHERE, _AGAIN, _LOSE],
            "&Keep running",
        )
        if answer == _ELSEWHERE:
            save_elsewhere(parent, session)
        elif answer != _AGAIN:
            return answer == _LOSE
    return True


def save_elsewhere(parent: QWidget, session: Session) -> None:
    """Move the run into a folder that the user chooses, where it is kept from then on."""
    if folder := choose_file.folder(parent, "Save the run on another disk"):
        with reporting(parent, "The run is still not saved."):
            is_signposted = session.move_into(folder)
            journal = session.mission.folder.journal_file
            found = "PerSurv will find it there" if is_signposted else "PerSurv could not note where it went"
            how = "keep that disk plugged in" if is_signposted else "to carry on later, open that file"
            tell(parent, f"The run is now saved in {journal}.", f"{found}: {how}.", trouble=not is_signposted)
