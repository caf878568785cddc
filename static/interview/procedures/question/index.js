import { QUESTION } from "../questions.js";
import { register } from "../registry.js";

register("question", QUESTION);
