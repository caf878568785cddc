"""A kind of task from outside the source tree: guess a state's worth, from 0 to 100."""

from typing import Literal

from elicitation.errors import InputError
from elicitation.procedures.contract import Ability, About, Family, Label, Procedure
from elicitation.procedures.step_state import StepState
from elicitation.procedures.tasks import StateTask, TaskStep


class GuessStep(TaskStep):
    kind: Literal["guess"] = "guess"
    state: str

    method = "tto"

    def apply(self, event, progress):
        if event.type != "answer":
            raise self.misfit(event)
        if type(event.answer) is not int or not 0 <= event.answer <= 100:
            raise InputError("A guess is a whole number from 0 to 100.")
        return StepState(done=True, answer=event.answer)

    def derive(self, number, progress):
        state = progress.work[number]
        return [self.row(number, state.answer / 100, state=self.state)] if state.done else []

    def simulate(self, person, progress):
        yield {"type": "answer", "answer": max(0, round(100 * person.utility(self.state)))}

    def subject(self, system):
        return self.state

    def describe(self, event, progress, system):
        return "What is it worth?", f"{event.answer} out of 100"


class Guess(StateTask):
    kind: Literal["guess"]
    twice: bool = False

    about = About("Guessing", Family.TASKS, "A number for each state.")
    labels = {"twice": Label("Ask each state twice")}  # noqa: RUF012
    abilities = frozenset({Ability.LENDS_STATES, Ability.CAN_BE_REPEATED})

    def deal(self, dealing):
        hand = self.hand(dealing)
        for state in [*hand, *hand] if self.twice else hand:
            yield GuessStep(**self.step_fields(dealing.setting), state=state)

    def describe(self, setting):
        return f"{self.who} guessed the worth of {self.states.in_words}."


GUESS = Procedure((Guess,), (GuessStep,))
