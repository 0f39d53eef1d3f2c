import { supervise } from '../../libs/launcher/supervisor.js';
import { defineCommand } from '../command.js';

export default defineCommand({ usage: '[options]', run: supervise });
