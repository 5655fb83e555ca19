/** A message that one consumer holds, and others cannot see, until its lease ends. */
export interface Delivery {
  body: string;
  receipt: string;
  /** How often it has been received, this time included. */
  receives: number;
}

export interface QueueDepth {
  waiting: number;
  taken: number;
}

/** Delivers each message at least once, in any order. */
export interface Queue {
  /** Returns when all are accepted. */
  send(bodies: string[]): Promise<void>;
  /** Nothing where no message comes within `waitSeconds`. */
  receive(leaseSeconds: number, waitSeconds: number): Promise<Delivery | undefined>;
  /** Ends the lease this long from now. */
  lease(delivery: Delivery, seconds: number): Promise<void>;
  delete(delivery: Delivery): Promise<void>;
  /** The counts may be a minute old. */
  depth(): Promise<QueueDepth>;
  /** Leaves one short line on the queue itself, in place of the last. */
  setNotice(text: string): Promise<void>;
  notice(): Promise<string | undefined>;
}

/** The most messages that one request can send. */
export const SEND_BATCH = 10;
