import { AddressablesError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";

export function limitExceeded(url: string | undefined, limits: Limits, limit: keyof Limits): AddressablesError {
  const message = `${url ?? "The catalog"} exceeds limits.${limit}, which is ${limits[limit]}. If that is intended, raise it.`;
  return new AddressablesError("LIMIT_EXCEEDED", message, { url });
}
