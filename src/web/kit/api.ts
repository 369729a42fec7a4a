import type { Fault } from '../../platform/errors.js';
import type { Problem } from '../../platform/problems.js';

export class ApiError extends Error {
  constructor(
    readonly fault: Fault,
    message: string,
    readonly problems: Problem[] = [],
    readonly status?: string,
  ) {
    super(message);
  }
}

export type Query = Record<string, string | number | boolean | null | undefined>;

let csrfToken = '';
let onLoggedOut = (): void => undefined;

export function setCredentials(token: string, whenRefused: () => void): void {
  csrfToken = token;
  onLoggedOut = whenRefused;
}

/** Every call but a GET must carry these. */
export const csrfHeaders = (): Record<string, string> => ({ 'zashiki-csrf': csrfToken });

/** Empty values are left out. */
export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null && value !== '');
  return given.length ? `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : path;
}

export const apiUrl = (path: string, query?: Query): string => withQuery(`/api/v1/${path}`, query);

/** The error that a failed answer stands for. Status 0: there was no answer. */
export function failureOf(status: number, body: string): ApiError {
  if (status === 401) onLoggedOut();
  try {
    const { fault, message, problems, status: word } = JSON.parse(body) as ApiError;
    if (fault) return new ApiError(fault, message, problems, word);
  } catch {
    // A proxy answered, or nobody did.
  }
  return new ApiError('unreachable', status ? `HTTP ${status}` : '');
}

export interface CallOptions {
  query?: Query;
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** The successful response, for a body that is not JSON. */
export async function call(
  method: string,
  path: string,
  { query, body, headers, signal }: CallOptions = {},
): Promise<Response> {
  const json = body !== undefined && !(body instanceof FormData);
  const response = await fetch(apiUrl(path, query), {
    method,
    signal,
    headers: { ...csrfHeaders(), ...(json && { 'content-type': 'application/json' }), ...headers },
    body: json ? JSON.stringify(body) : body,
  }).catch((error: unknown) => {
    throw signal?.aborted ? error : failureOf(0, '');
  });
  if (!response.ok) throw failureOf(response.status, await response.text());
  return response;
}

const json = async <T>(response: Promise<Response>): Promise<T> => (await response).json() as Promise<T>;

/** Paths start after `/api/v1/`. */
export const api = {
  get: <T>(path: string, query?: Query): Promise<T> => json(call('GET', path, { query })),
  post: <T>(path: string, body: unknown = {}, query?: Query): Promise<T> => json(call('POST', path, { body, query })),
  put: <T>(path: string, body: unknown, query?: Query): Promise<T> => json(call('PUT', path, { body, query })),
  delete: <T>(path: string, query?: Query): Promise<T> => json(call('DELETE', path, { query })),
};
