// Injection tokens for what has no class of its own.

/** The `Options`. */
export const OPTIONS = Symbol('options');
/** The service's `Logger`. */
export const LOG = Symbol('log');
/** The `RedisAddress` in use, for BullMQ and for connections that block. */
export const REDIS_ADDRESS = Symbol('redis address');
