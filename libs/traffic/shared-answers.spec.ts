import { describe, expect, it } from 'vitest';
import { shareAnswers } from './shared-answers.js';

const [BUSY, QUIET] = [0, 1];

/** Each answer's `total` tells how many were worked out before it. */
function countingQueries() {
  let total = 0;
  const answer = () => ({ total: total++, items: [] });
  return shareAnswers({ flows: answer, hosts: answer }, (id) => id === BUSY);
}

describe('shared answers', () => {
  const query = { interface: BUSY, scope: null, filter: 'local' };

  it('serve the same question until they are a second old', async () => {
    const queries = countingQueries();
    expect([queries.flows(query).total, queries.flows({ ...query }).total]).toEqual([0, 0]);
    await expect.poll(() => queries.flows(query).total).toBe(1);
  });

  it('never cross tables, filters or scopes', () => {
    const queries = countingQueries();
    const answers = [
      queries.flows(query),
      queries.hosts(query),
      queries.flows({ ...query, filter: 'remote' }),
      queries.flows({ ...query, scope: ['10.0.0.0/8'] }),
    ];
    expect(answers.map(({ total }) => total)).toEqual([0, 1, 2, 3]);
  });

  it('are not kept for other interfaces', () => {
    const queries = countingQueries();
    const ask = () => queries.flows({ ...query, interface: QUIET }).total;
    expect([ask(), ask()]).toEqual([0, 1]);
  });
});
