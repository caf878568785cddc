"""The words of the page that a link opens. A translation's `wording` replaces them by key."""

from elicitation.protocols.protocol import Protocol

JOIN_WORDING = {
    "join.welcome": "Thank you for helping with this study.",
    "join.language": "Choose your language",
    "join.begin": "Begin",
    "join.continue": "Continue",
    "join.someone-else": "Start again as a different person",
    "join.test": "This study is being tested, so your answers will not count.",
    "join.offline": "We cannot reach the study. Check your connection, and try again.",
    "join.retry": "Try again",
    "join.not-found": "This link does not work. It may be incomplete, expired or replaced.",
    "join.closed": "This study is not taking new people just now. Thank you for your interest.",
    "join.taken-part": "You have already taken part. Thank you.",
    "join.withdrawn": "You have withdrawn from this study, and your answers have been erased.",
    "join.other-device": "You began on another device or browser. Please go on there.",
    "join.no-id": "This link is missing your panel id. Please open it again from your panel.",
    "join.rate-limited": "Many people are starting just now. Please try again later.",
}


def join_wording(protocol: Protocol, language: str) -> dict[str, str]:
    translation = protocol.translations.get(language)
    given = translation.wording if translation else {}
    return {key: given.get(key, text) for key, text in JOIN_WORDING.items()}
