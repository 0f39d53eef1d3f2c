import { Agent } from './agent.js';
import { CAMERA, DEVICES, FILE_SERVER, INTRANET, MONITOR, ROUTER, BUILD_SERVER } from './devices.js';
import type { Device, Role } from './devices.js';
import { stage, type Incident } from './incidents.js';
import { Network, type FrameHandler } from './network.js';
import { meet, serveVpn, telephone } from './scripts/calls.js';
import * as housekeeping from './scripts/housekeeping.js';
import * as web from './scripts/web.js';
import * as work from './scripts/work.js';
import { DEVELOPER_SITES, MOBILE_SITES, WORK_SITES } from './sites.js';
import type { Script } from './timeline.js';

export interface OfficeSettings {
  /** Unix seconds. */
  start: number;
  seed?: number;
  incidents?: readonly Incident[];
}

/** Something that a device does again and again, with a mean pause in seconds between one time and the next. */
type Habit = [activity: (agent: Agent) => Script, pause: number];

const DESK_HABITS: Habit[] = [
  [(agent) => web.browse(agent, WORK_SITES), 6],
  [(agent) => web.browse(agent, WORK_SITES), 20],
  [web.chat, 10],
  [web.checkMail, 120],
  [web.readIntranet, 100],
  [web.checkOnline, 240],
  [web.watchVideo, 2400],
  [web.downloadUpdate, 3000],
  [work.useFileServer, 200],
  [work.print, 1500],
  [meet, 3600],
  [housekeeping.lookForProxy, 1800],
];

const ROLE_HABITS: Record<Role, Habit[]> = {
  desk: DESK_HABITS,
  developer: [...DESK_HABITS, [(agent) => web.browse(agent, DEVELOPER_SITES), 15], [work.useShell, 60]],
  mobile: [
    [(agent) => web.browse(agent, MOBILE_SITES), 20],
    [web.checkOnline, 240],
    [web.watchVideo, 1800],
  ],
  server: [[web.downloadUpdate, 3600]],
  appliance: [],
  screen: [
    [web.watchVideo, 3],
    [housekeeping.searchForPlayers, 120],
  ],
  speaker: [
    [web.playMusic, 2],
    [housekeeping.searchForPlayers, 120],
  ],
  telephone: [[telephone, 200]],
};

const OWN_HABITS = new Map<Device, Habit[]>([
  [ROUTER, [[serveVpn, 30]]],
  [FILE_SERVER, [[web.backUp, 300]]],
  [BUILD_SERVER, [[(agent) => web.browse(agent, DEVELOPER_SITES), 10]]],
  [INTRANET, [[work.queryDatabase, 5]]],
  [MONITOR, [[housekeeping.pingServers, 10]]],
  [CAMERA, [[work.record, 60]]],
]);

/** How busy people are, around 1: two waves of unrelated lengths, so that charts rise and fall at any hour. */
function busyness(time: number): number {
  const wave = (period: number): number => Math.sin((2 * Math.PI * time) / period);
  return 1 + 0.4 * wave(420) + 0.3 * wave(3100);
}

function* keepUp(agent: Agent, [activity, pause]: Habit): Script {
  for (;;) {
    yield agent.random.wait(pause / busyness(agent.network.timeline.now));
    yield* activity(agent);
  }
}

function* every(seconds: number, agent: Agent, activity: Habit[0]): Script {
  for (;;) {
    yield* activity(agent);
    yield seconds * agent.random.between(0.8, 1.2);
  }
}

/** A small office's traffic as Ethernet frames. It has no clock of its own: it moves when it is told the time. */
export class Office {
  private readonly network: Network;

  constructor({ start, seed = 1, incidents = [] }: OfficeSettings, onFrame: FrameHandler) {
    this.network = new Network(seed, start, onFrame);
    const agents = DEVICES.map((device) => new Agent(this.network, device));
    for (const agent of agents) this.switchOn(agent);
    // One meeting is under way from the start, so that the first screen has one.
    this.network.timeline.start(meet(this.network.random.pick(agents.filter(({ device }) => device.role === 'desk'))));
    for (const incident of incidents) this.network.timeline.start(stage(this.network, incident), incident.after);
  }

  /** Hands over, in order, every frame up to `time` in Unix seconds. */
  advanceTo(time: number): void {
    this.network.timeline.advanceTo(time);
  }

  private switchOn(agent: Agent): void {
    const { timeline, random } = this.network;
    const { device } = agent;
    timeline.start(every(100, agent, housekeeping.announce), random.between(0, 1));
    if (device !== ROUTER) {
      timeline.start(every(1800, agent, housekeeping.renewLease), random.between(0, 1));
      timeline.start(every(1024, agent, housekeeping.setClock), random.between(0, 300));
    }
    for (const habit of [...ROLE_HABITS[device.role], ...(OWN_HABITS.get(device) ?? [])]) {
      timeline.start(keepUp(agent, habit));
    }
  }
}
