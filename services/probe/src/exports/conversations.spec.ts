import { expect, it } from 'vitest';
import { Observation } from '../../../../libs/exports/observation.js';
import { Conversations, MAX_CONVERSATIONS } from './conversations.js';

const seen = Object.assign(new Observation(), { ipVersion: 4, proto: 6 });

/** Looks up the conversations numbered from `from`, and gives how many were known. */
function meet(conversations, from, count) {
  let known = 0;
  for (let number = from; number < from + count; number++) {
    seen.addresses[0] = number;
    if (conversations.find(seen)) known++;
  }
  return known;
}

it('forgets nothing below its limit', () => {
  const conversations = new Conversations();
  expect(meet(conversations, 0, MAX_CONVERSATIONS)).toBe(0);
  expect(meet(conversations, 0, MAX_CONVERSATIONS)).toBe(MAX_CONVERSATIONS);
});

it('keeps recurring conversations while passing ones give way', () => {
  const conversations = new Conversations();
  const [recurring, passing] = [1000, MAX_CONVERSATIONS / 4];
  meet(conversations, 0, recurring);
  for (let round = 1; round <= 10; round++) {
    conversations.endRound();
    expect(meet(conversations, 0, recurring)).toBe(recurring);
    expect(meet(conversations, round * passing, passing)).toBe(0);
  }
  expect(meet(conversations, 10 * passing, passing)).toBe(passing);
  expect(meet(conversations, passing, recurring)).toBe(0);
});
