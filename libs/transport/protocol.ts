// Reliable delivery of numbered batches over XPUB and SUB. A SUB socket, because a collector cannot know in advance
// whether an endpoint is a wiretop probe or nProbe's PUB. docs/formats.md describes the exchange.

const TOPIC_PREFIX = 'wiretop/1/';

/** A subscriber's own topic. Each is served at its own pace. */
export function topicOf(subscriber: string): string {
  return `${TOPIC_PREFIX}${subscriber}.`;
}

/** `resume` asks for the batches after `sequence`, and `replay` for all that are held. `ack` says that those up to it are stored. */
export interface Control {
  verb: 'resume' | 'replay' | 'ack';
  stream: string;
  sequence: number;
}

/** A SUB socket can send nothing but subscriptions, so a control message is a topic that matches nothing. */
export function controlTopic(subscriber: string, { verb, stream, sequence }: Control): string {
  return `${topicOf(subscriber)}${verb}.${stream}.${sequence}`;
}

const SUBSCRIPTION = new RegExp(`^${TOPIC_PREFIX}(\\w{1,64})\\.(?:(resume|replay|ack)\\.(\\w{1,64})\\.(\\d{1,15}))?$`);

export function parseSubscription(topic: string): { subscriber: string; control: Control | null } | null {
  const [, subscriber, verb, stream, sequence] = SUBSCRIPTION.exec(topic) ?? [];
  if (!subscriber) return null;
  return { subscriber, control: verb ? { verb: verb as Control['verb'], stream, sequence: Number(sequence) } : null };
}

/** The most collectors that a batch passes through. */
export const MAX_HOPS = 32;

/** Where a batch was made. It stays with the batch, so that a collector knows one that comes again by another path. */
export interface Origin {
  stream: string;
  sequence: number;
  /** Seconds by which its probe's clock is ahead of the sender's. */
  skew: number;
  fingerprint: string | null;
  /** The collectors that have passed it on. */
  via: string[];
}

/** Precedes a batch. */
export interface Delivery {
  type: 'batch';
  /** Random, and new each time a publisher starts. */
  stream: string;
  sequence: number;
  /** The batch that the publisher takes the subscriber to have last. A gap up to `sequence` is gone for good. */
  previous: number;
  /** On a batch that a collector passes on. */
  origin?: Origin;
}

/** What a publisher has had to give up because its backlog was full, since it started. */
export interface BacklogLosses {
  /** Batches whose updates were cut, which the live view misses and history does not. */
  thinnedBatches: number;
  droppedBatches: number;
  droppedPackets: number;
  droppedBytes: number;
}

/** Sent each second, in line with the batches. */
export interface Announcement extends BacklogLosses {
  type: 'announce';
  stream: string;
  /** The last batch sent to this subscriber; null until it has said where to resume. */
  previous: number | null;
  /** The publisher's wall clock, in Unix seconds. */
  sentAt: number;
  backlogBytes: number;
  /** The publisher is a collector, and each of its batches has an origin. */
  relay: boolean;
  /** For a capture file: the same whenever the same file is read in the same way. */
  fingerprint: string | null;
}
