// One variant: its cost, its count and its answer.

import { showAnswer } from "./answer.js";
import { call } from "./api.js";
import { showChain } from "./chain.js";
import { byId, fill, queries } from "./dom.js";
import { choice, isChosen, obstacle } from "./filters.js";
import { remember } from "./history.js";
import { closeSuggestions } from "./search.js";
import { askAndWatch } from "./steps.js";
import { keep, kept } from "./tab.js";

let asking = false;
let newestCost = 0;

const typedQuestion = () => ({ ...choice(), variant: byId("variant").value });

export async function showCost() {
  newestCost += 1;
  const mine = newestCost;
  const question = typedQuestion();
  const bands = question.ages.length;
  const describe = ({ cost, costOfEveryone }) => {
    if (cost === 0) return "Free, since this was asked before.";
    const share =
      costOfEveryone > 0 ? `, with ${costOfEveryone} for the number of people` : bands > 1 ? ", one a band" : "";
    return `Spends ${queries(cost)}${share}. Asking again is free.`;
  };
  byId("cost").textContent = obstacle() ?? describe({ cost: Math.max(bands, 1) });
  if (obstacle() || question.variant === "") return;
  const priced = await call("cost", question).catch(() => undefined);
  if (priced && mine === newestCost) byId("cost").textContent = describe(priced);
}

function setAsking(value) {
  asking = value;
  // A disabled button would drop the keyboard's focus.
  byId("ask").setAttribute("aria-disabled", value);
  byId("answer-card").setAttribute("aria-busy", value);
}

/** It would otherwise seem to be of the people now chosen. The history has it. */
export function clearAnswer() {
  keep("answer", undefined);
  fill(byId("answer"));
  fill(byId("problem"));
}

export function restoreAnswer() {
  const last = kept("answer");
  if (!last || !isChosen(last.question)) return;
  byId("variant").value = last.question.variant;
  fill(byId("progress"));
  showAnswer(last.answer);
  showChain(last.answer, last.answer.carriers.parts);
}

async function ask() {
  setAsking(true);
  closeSuggestions();
  fill(byId("problem"));
  byId("answer-card").scrollIntoView({ block: "nearest" });
  const question = typedQuestion();
  try {
    const answer = await askAndWatch(question);
    remember(answer, [answer]);
    showChain(answer, answer.carriers.parts);
    if (isChosen(question)) {
      keep("answer", { question, answer });
      showAnswer(answer);
    } else {
      fill(byId("progress"), "You have chosen anew, so that count is in the history.");
    }
  } catch (error) {
    fill(
      byId("problem"),
      `No count: ${error.message}`,
      byId("answer").hasChildNodes() && "\nYour last answer is below.",
    );
  }
  setAsking(false);
  // The card has grown.
  byId("answer-card").scrollIntoView({ block: "nearest" });
}

/** `onSpent` is called after each count. */
export function startQuestion(onSpent) {
  byId("question").addEventListener("submit", (event) => {
    event.preventDefault();
    if (!asking) ask().then(onSpent);
  });
  byId("variant").addEventListener("input", showCost);
  byId("variant").addEventListener("change", showCost);
}
