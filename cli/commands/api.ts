import { runService } from '../../libs/service/run-service.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '[options]',
  run: (options) =>
    runService('api', options, async (...args) =>
      (await import('../../services/api/src/start-api.js')).startApi(...args),
    ),
});
