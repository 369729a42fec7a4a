import { queryOptions } from '@tanstack/react-query';
import type { SessionView } from '../../auth/session.schema.js';
import { api, setCredentials } from '../kit/api.js';
import { setTimeZone } from '../kit/format.js';
import { queryClient } from '../kit/queries.js';

const KEY = 'session';

export const renewSession = (): Promise<void> => queryClient.invalidateQueries({ queryKey: [KEY] });

export const sessionQuery = queryOptions({
  queryKey: [KEY],
  queryFn: async () => {
    const session = await api.get<SessionView>('session');
    // The next person at this browser must not see what the last one read.
    if (queryClient.getQueryData<SessionView>([KEY])?.user?.name !== session.user?.name)
      queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== KEY });
    setCredentials(session.user?.csrfToken ?? '', () => void renewSession());
    if (session.user) setTimeZone(session.user.timeZone);
    return session;
  },
});
