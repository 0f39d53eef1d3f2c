import { printable } from '../../libs/text/printable.js';
import { defineCommand } from '../command.js';
import { examineLibraries } from '../doctor/libraries.js';
import { examineMachine } from '../doctor/machine.js';

export default defineCommand({
  usage: '[the options or configuration file that you start wiretop with]',
  async run(options) {
    const findings = [...(await examineLibraries()), ...(await examineMachine(options))];
    for (const { level, subject, text } of findings)
      console.log(level.padEnd(6) + subject.padEnd(16) + printable(text));
    return findings.some(({ level }) => level === 'fail') ? 1 : 0;
  },
});
