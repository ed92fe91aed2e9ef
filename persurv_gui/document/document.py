"""The scenario being edited, its results, and how both are being looked at."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal, SignalInstance
from PySide6.QtGui import QUndoStack

from persurv_gui.common.display import Display
from persurv_gui.common.plain_text import menu_text
from persurv_gui.common.theme import LIGHT, Theme
from persurv_gui.document.item import Item, items_of
from persurv_gui.document.known_plans import KnownPlans
from persurv_gui.document.mission_file import fingerprint
from persurv_gui.document.planning import options_for, planning_behind, planning_of
from persurv_gui.document.result import Result
from persurv_gui.document.undo_step import ReplaceScenario
from solver_core.check import Replay, require_valid
from solver_core.formats.placeholders import new_mission
from solver_core.options import Options
from solver_core.plan import DESIGNS, Design, Plan, designs_for
from solver_core.scenario import Planning, Scenario


class Document(QObject):
    """Views read the attributes, call the methods to change them, and follow the signals.

    `exported_id` names the plan that the crew was last given. While its design is `held`, no search may replace it.
    `refused` holds, for each form, the fields whose typing was refused and is still there.
    """

    scenario_changed = Signal()
    loaded = Signal()  # another scenario altogether; follows `scenario_changed`
    drag_finished = Signal()
    options_changed = Signal()
    selection_changed = Signal()
    cursor_changed = Signal()
    results_changed = Signal()
    shown_changed = Signal()
    appearance_changed = Signal()
    exported_changed = Signal()
    refused_changed = Signal()
    saved = Signal()
    message = Signal(str)

    def __init__(self, scenario: Scenario | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.scenario = scenario or new_mission()
        self.path: Path | None = None
        self.file_fingerprint: str | None = None  # of that file, when it was opened or last saved
        self.undo_stack = QUndoStack(self)
        self.dragging = False
        self.selection: frozenset[Item] = frozenset()
        self.cursor_s = 0.0
        self.design: Design = DESIGNS[0]
        self.options: dict[Design, Options] = dict.fromkeys(DESIGNS, Options())
        self.results: dict[Design, Result] = {}
        self.exported_id: str | None = None
        self.held: Design | None = None
        self.refused: dict[QObject, tuple[str, ...]] = {}
        self._known = KnownPlans()
        self._saved_planning = self.planning
        self._saved_plan: Plan | None = None
        self.display = Display(start=self.scenario.start)
        self.theme = LIGHT.for_scenario(self.scenario)

    @property
    def designs(self) -> tuple[Design, ...]:
        """Those that apply to this mission. The chosen one is always among them, and no other has a result."""
        return designs_for(self.scenario)

    @property
    def shown(self) -> Result | None:
        """The chosen design's result, if it has a plan. It may be stale."""
        result = self.results.get(self.design)
        return result if result and result.plan else None

    @property
    def open_designs(self) -> tuple[Design, ...]:
        """Those that a search may answer."""
        return tuple(design for design in self.designs if design != self.held)

    @property
    def current_plan(self) -> Plan | None:
        """The chosen plan, unless it is out of date."""
        return self.shown.plan if self.shown and not self.shown.stale else None

    @property
    def planning(self) -> Planning:
        return planning_of(self.options, self.design, self.exported_id)

    @property
    def modified(self) -> bool:
        """Whether closing would lose something. Looking at another design loses nothing, nor does a first answer."""
        if (
            not self.undo_stack.isClean()
            or self.planning.replace(design=self._saved_planning.design) != self._saved_planning
        ):
            return True
        saved = self._saved_plan
        now = self.results.get(saved.design) if saved else None
        return bool(saved and now and now.plan and now.plan.vehicles != saved.vehicles)

    @property
    def modifying_signals(self) -> tuple[SignalInstance, ...]:
        """After any of these, `modified` or what a save would write may have changed."""
        asked = self.scenario_changed, self.options_changed, self.undo_stack.cleanChanged
        return *asked, self.shown_changed, self.exported_changed, self.saved

    @property
    def paper_differs(self) -> bool:
        """Whether the crew holds one plan while the window shows something else."""
        shown = self.shown
        return self.exported_id is not None and (shown is None or shown.stale or shown.plan_id != self.exported_id)

    def has_current(self, design: Design) -> bool:
        """Whether there is an answer, if only a provisional one, to the question as it now stands."""
        return design in self.results and not self.results[design].stale

    def load(self, scenario: Scenario, path: Path | None = None) -> None:
        """Start afresh, with no history and no results."""
        self._start(scenario, scenario.planning or Planning(), path)
        self.mark_saved(path)
        self.loaded.emit()

    def load_plan(self, plan: Plan, path: Path | None = None, replay: Replay | None = None) -> None:
        """Show a finished plan. Without its `replay` it is checked first, and BrokenPlanError changes nothing."""
        replay = replay or require_valid(plan)
        planning = planning_behind(plan)
        self._start(plan.scenario, planning, path)
        self._show(plan, replay)
        # A plan with events is being flown, whoever exported it.
        if plan.events or (self.shown and self.shown.plan_id == planning.exported):
            self.hold()
        self.mark_saved(path)
        self.loaded.emit()

    def _start(self, scenario: Scenario, planning: Planning, path: Path | None) -> None:
        self.undo_stack.clear()
        self.path, self.exported_id, self.held = path, planning.exported, None
        self._known = KnownPlans()
        self.select(())
        self._set_results({})
        self._apply(_mission_alone(scenario))
        self.options = options_for(planning, self.options)
        self.choose(planning.design)
        self.set_cursor(0)
        self.options_changed.emit()
        self.exported_changed.emit()

    def _show(self, plan: Plan, replay: Replay) -> None:
        plan = replay.spelled_out(plan).model_copy(update={"scenario": self.scenario})
        options = self.options[plan.design]
        self.set_result(Result(design=plan.design, scenario=self.scenario, options=options, plan=plan, replay=replay))

    def go_back_to(self, plan: Plan) -> None:
        """Bring back an exported plan, with its mission as one undo step. Raises BrokenPlanError."""
        replay = require_valid(plan)
        mission = _mission_alone(plan.scenario).replace(background_map=self.scenario.background_map)
        self.edit(f"Go back to plan {plan.id}", mission)
        self.set_options(options_for(planning_behind(plan), self.options))
        self.choose(plan.design)
        self._show(plan, replay)
        self.hold()

    def mark_saved(self, path: Path | None) -> None:
        self.path, self._saved_planning, self._saved_plan = path, self.planning, self.current_plan
        self.file_fingerprint = fingerprint(path) if path else None
        self.undo_stack.setClean()
        self.saved.emit()

    def hold(self) -> None:
        """The plan on show has gone to the crew."""
        if self.shown:
            self.exported_id, self.held = self.shown.plan_id, self.design
            self.set_result(replace(self.shown, provisional=False))
            self.exported_changed.emit()

    def release(self) -> None:
        """The user has asked for a new plan."""
        self.held = None
        self.exported_changed.emit()

    def forget_export(self) -> None:
        """Nobody is flying from that paper."""
        self.exported_id = None
        self.release()

    def set_refused(self, form: QObject, fields: Iterable[str]) -> None:
        if (names := tuple(fields)) != self.refused.get(form, ()):
            self.refused = {each: held for each, held in (self.refused | {form: names}).items() if held}
            self.refused_changed.emit()

    def edit(self, label: str, scenario: Scenario, gesture: object = None) -> None:
        """One undo step. Edits in a row with an equal `gesture` share a step."""
        if scenario != self.scenario or repr(scenario.start) != repr(self.scenario.start):
            self.undo_stack.push(ReplaceScenario(menu_text(label), self.scenario, scenario, gesture, self._apply))

    def begin_drag(self) -> None:
        """Until `end_drag`, only quick first plans are made."""
        self.dragging = True

    def end_drag(self) -> None:
        if self.dragging:
            self.dragging = False
            self.drag_finished.emit()

    def select(self, items: Iterable[Item]) -> None:
        selection = frozenset(items)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def set_cursor(self, time_s: float) -> None:
        if time_s != self.cursor_s:
            self.cursor_s = float(time_s)
            self.cursor_changed.emit()

    def choose(self, design: Design) -> None:
        if design != self.design and design in self.designs:
            self.design = design
            self.select(item for item in self.selection if item.kind != "vehicle")
            self.shown_changed.emit()

    def set_options(self, options: Mapping[Design, Options]) -> None:
        """Change what is asked of some designs."""
        if (merged := self.options | dict(options)) != self.options:
            self.options = merged
            self._set_results(self.results)
            self.options_changed.emit()

    def ask(self, **changes: object) -> None:
        """Change some keys of `planning`: the timing, what the user owns, or what to do with too few."""
        self.set_options(options_for(self.planning.replace(**changes), self.options))

    def set_result(self, result: Result) -> None:
        """An answer to anything but the present scenario and options is marked stale."""
        self._known.remember(result)
        self._set_results(self.results | {result.design: result})

    def take_answer(self, answer: Result) -> None:
        """A solver's result. Each search starts afresh, so an earlier one may have found better."""
        self.set_result(self._known.best_of(answer))

    def set_display(self, display: Display) -> None:
        self.display = replace(display, start=self.scenario.start)
        self.appearance_changed.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme.for_scenario(self.scenario)
        self.appearance_changed.emit()

    def _apply(self, scenario: Scenario) -> None:
        start_moved = scenario.start != self.scenario.start
        self.scenario = scenario
        self.theme = self.theme.for_scenario(scenario)
        self.display = replace(self.display, start=scenario.start)
        present = items_of(scenario)
        selection, self.selection = (
            self.selection,
            frozenset(item for item in self.selection if item.kind == "vehicle" or item in present),
        )
        results, shown = self.results, self.shown
        if self.design not in self.designs:
            self.design = self.designs[0]
        self.results = self._judged(results if scenario.sites else {})
        # Signals go out only once everything agrees, so that no view sees a new scenario beside a fresh old plan.
        self.scenario_changed.emit()
        if selection != self.selection:
            self.selection_changed.emit()
        self._announce(results, shown)
        if start_moved:
            self.appearance_changed.emit()

    def _judged(self, results: Mapping[Design, Result]) -> dict[Design, Result]:
        return {
            design: result.judged_against(self.scenario, self.options[design])
            for design, result in results.items()
            if design in self.designs
        }

    def _set_results(self, results: Mapping[Design, Result]) -> None:
        before, shown = self.results, self.shown
        self.results = self._judged(results)
        self._announce(before, shown)

    def _announce(self, before: Mapping[Design, Result], shown: Result | None) -> None:
        if any(before.get(design) is not self.results.get(design) for design in DESIGNS):
            self.results_changed.emit()
        if shown is not self.shown:
            self.shown_changed.emit()


def _mission_alone(scenario: Scenario) -> Scenario:
    return scenario if scenario.planning is None else scenario.replace(planning=None)
