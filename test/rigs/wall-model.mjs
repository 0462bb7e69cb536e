// A wall on a fake clock. Memberships, their Redis transport and their forecasts are the library's own. The server,
// the gates, the displays and the players are models. Each player has its own clock, and can be frozen or killed.
import { AsyncLocalStorage } from 'node:async_hooks';
import { performance } from 'node:perf_hooks';
import { vi } from 'vitest';
import { fakeClock, internal } from './fake-clock.mjs';

const { Membership } = internal('barrier/membership');
const { Forecast } = internal('barrier/outlook');
const { PROTOCOL_VERSION } = internal('barrier/message');
const { Vote } = internal('native/numbers');
await import('../../dist/barrier/redis-transport.js');

const REFRESH_MS = 1000 / 60;
const NETWORK_MS = 1;
const running = new AsyncLocalStorage();

class Player {
  /** Each frame that the barrier let through. */
  shown = [];
  events = [];
  /** Those that it takes to be in its group. */
  peers = new Set();
  state = 'running';
  isCutOff = false;
  workMs = () => 2 + 8 * this.wall.random();
  #backlog = [];
  #frames = [];
  #serial = 0;
  #thawedAt;
  #isDrawing = false;

  constructor(wall, name, plan) {
    const { random } = wall;
    Object.assign(this, { wall, name, clockMs: 1e7 * random(), phaseMs: REFRESH_MS * random() });
    this.forecast = new Forecast(0, false);
    this.run(() => {
      const entry = { plan, gate: this, memory: this.forecast.outlook.memory };
      this.membership = new Membership(name, entry, (event) => this.#hear(event));
      this.membership.join().then(() => {
        this.hasJoined = this.state !== 'failed';
        if (this.hasJoined) this.#draw();
      });
    });
  }

  run(task) {
    if (this.state === 'frozen') this.#backlog.push(task);
    else if (this.state === 'running') running.run(this, task);
  }

  after(ms, task) {
    this.wall.clock.setTimeout(() => this.run(task), Math.ceil(ms));
  }

  thaw() {
    if (this.state === 'frozen') this.state = 'running';
    this.#thawedAt = this.wall.clock.now;
    for (const task of this.#backlog.splice(0)) this.run(task);
  }

  pass(outcome) {
    const { clock } = this.wall;
    const frame = this.#frames[0];
    const isShown = outcome === Vote.Show;
    frame.hasPassed = true;
    // What it hears as it thaws is long past.
    const beside = new Set(clock.now === this.#thawedAt ? [] : this.peers);
    if (isShown) this.shown.push({ ...frame.place, at: clock.now, beside });
    this.after(isShown ? REFRESH_MS - ((clock.now + this.phaseMs) % REFRESH_MS) : 0, () => {
      this.#frames.shift();
      this.#announce();
      this.#draw();
    });
  }

  #hear(event) {
    this.events.push(event);
    if (event.type === 'failed') this.state = 'failed';
    if (event.type === 'joined') this.peers.add(event.member);
    else if (event.type === 'left' || event.type === 'dropped') this.peers.delete(event.member);
  }

  #draw() {
    if (this.#isDrawing || this.#frames.length >= 2) return;
    this.#isDrawing = true;
    const waiting = this.#frames.filter(({ hasPassed }) => !hasPassed).length;
    const place = this.forecast.place({
      lastSerial: this.#serial,
      waiting,
      held: 0,
      refreshUs: REFRESH_MS * 1000,
    });
    this.after(this.workMs(), () => {
      this.#isDrawing = false;
      this.#frames.push({ serial: ++this.#serial, place: this.forecast.pin(place) });
      this.#announce();
      this.#draw();
    });
  }

  #announce() {
    const [frame] = this.#frames;
    if (!frame || frame.hasArrived) return;
    frame.hasArrived = true;
    this.membership.onEvent({ kind: 'GateReached', vote: Vote.Show, serial: frame.serial, ...frame.place });
  }
}

/** In the place of RedisLink. A link whose player or server has been out of reach stays dead, in silence. */
class Link {
  constructor(wall, name, onError) {
    Object.assign(this, { wall, name, onError, player: running.getStore() });
    this.isDead = this.player.isCutOff || wall.server === 'frozen';
    wall.links.add(this);
  }

  #ask(work) {
    const { wall, player } = this;
    return new Promise((resolve, reject) => {
      if (wall.server === 'down' && !this.isDead)
        player.after(NETWORK_MS, () => reject(new Error('refused')));
      else if (!this.isDead)
        wall.clock.setTimeout(() => {
          const answer = this.isDead || work();
          if (!this.isDead) player.after(NETWORK_MS, () => resolve(answer));
        }, NETWORK_MS);
    });
  }

  open(onMessage) {
    return this.#ask(() => (this.onMessage = onMessage));
  }

  publish(text, to) {
    return this.#ask(() => {
      for (const { name, isDead, player, onMessage } of this.wall.links)
        if (onMessage && !isDead && (to ?? name) === name) player.after(NETWORK_MS, () => onMessage(text));
    });
  }

  renewLease() {
    const { leases, clock } = this.wall;
    return this.#ask(() => {
      leases.set(this.name, clock.now + 2000);
      return [...leases.keys()].filter((name) => name !== this.name && leases.get(name) > clock.now);
    });
  }

  endLease() {
    return this.#ask(() => this.wall.leases.delete(this.name));
  }

  close() {
    this.isDead = true;
    this.wall.links.delete(this);
  }
}

export class WallModel {
  clock = fakeClock();
  /** Those that have ever run, and the one that each tile has now. */
  players = [];
  tiles = [];
  links = new Set();
  leases = new Map();
  server = 'up';

  constructor(seed, plan) {
    this.plan = { mechanism: 'software', url: 'redis://model', group: 'wall', ...plan };
    this.random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
    const { clock } = this;
    clock.now = 0;
    const ownTimer = (task, ms) => {
      const [player, timer] = [running.getStore(), {}];
      player.after(ms, () => timer.isCleared || task());
      return timer;
    };
    Object.assign(internal('support/timers'), {
      setTimeout: ownTimer,
      setImmediate: (task) => ownTimer(task, 0),
      clearTimeout: (timer) => timer && (timer.isCleared = true),
    });
    performance.now = () => clock.now + (running.getStore()?.clockMs ?? 0);
    const wall = this;
    vi.spyOn(internal('barrier/redis-link'), 'RedisLink').mockImplementation(function (...args) {
      return new Link(wall, ...args.slice(2));
    });
    const channel = internal('native/channel');
    const { call } = channel;
    channel.call = (name, player, outcome) => name === 'passGate' && player.pass(outcome);
    this.close = () => clock.close() && Object.assign(channel, { call }) && vi.restoreAllMocks();
  }

  start(tile) {
    const name = `${Math.floor(this.random() * 1e6)}.v${PROTOCOL_VERSION}`;
    this.players.push((this.tiles[tile] = new Player(this, name, this.plan)));
  }

  /** Each begins a fault, and returns what ends it. */
  faults = {
    kill: (tile) => {
      this.tiles[tile].state = 'dead';
      return () => this.start(tile);
    },
    freeze: (tile) => {
      this.tiles[tile].state = 'frozen';
      return () => this.tiles[tile].thaw();
    },
    'cut off': (tile) => {
      const player = Object.assign(this.tiles[tile], { isCutOff: true });
      for (const link of this.links) link.isDead ||= link.player === player;
      return () => (player.isCutOff = false);
    },
    'restart the server': () => {
      this.server = 'down';
      this.leases.clear();
      for (const link of this.links)
        if (!link.isDead) link.player.after(0, () => link.onError(new Error('closed')));
      return () => (this.server = 'up');
    },
    'cut off the server': () => {
      this.server = 'frozen';
      for (const link of this.links) link.isDead = true;
      return () => (this.server = 'up');
    },
  };
}
