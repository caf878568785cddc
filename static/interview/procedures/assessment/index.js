/** The interviewer's own view of the interview, of which nothing is read out. */

import { QUESTION, questionScreen } from "../questions.js";
import { register } from "../registry.js";

register("assessment", {
  ...QUESTION,
  screen: (step, context) => ({
    ...questionScreen(step, context, context.words.say("assessment")),
    script: () => "",
  }),
  isInterviewers: true,
});
