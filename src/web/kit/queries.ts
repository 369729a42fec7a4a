import { notifications } from '@mantine/notifications';
import { QueryClient, useMutation, type UseMutationResult, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api, type Query } from './api.js';
import { explanationOf, headlineOf } from './failure.js';

export const LIVE_MS = 3000;

// The host is on the office's own network, so the browser's idea of being offline says nothing.
export const queryClient = new QueryClient({
  defaultOptions: { queries: { retry: false, networkMode: 'always' }, mutations: { networkMode: 'always' } },
});

/** A GET. `live` repeats it while the page is in view. */
export function useApi<T>(
  path: string,
  query?: Query,
  { live = false, enabled = true }: { live?: boolean; enabled?: boolean } = {},
): UseQueryResult<T> {
  return useQuery({
    queryKey: [path, query],
    queryFn: () => api.get<T>(path, query),
    refetchInterval: live && LIVE_MS,
    enabled,
  });
}

export function notifyDone(message: string): void {
  notifications.show({ color: 'teal', message, role: 'status' });
}

export function notifyFailure(error: Error): void {
  notifications.show({ color: 'red', title: headlineOf(error), message: explanationOf(error), autoClose: false });
}

/** A change. Afterwards all that is on the screen is read again. `inline`: the caller shows the error itself. */
export function useAction<Input = void, Result = unknown>(
  work: (input: Input) => Promise<Result>,
  { done, inline = false }: { done?: string | ((result: Result) => string); inline?: boolean } = {},
): UseMutationResult<Result, Error, Input> {
  return useMutation({
    mutationFn: work,
    onSuccess: (result) => void (done && notifyDone(typeof done === 'string' ? done : done(result))),
    onError: (error) => void (inline || notifyFailure(error)),
    onSettled: () => void queryClient.invalidateQueries(),
  });
}
