import { notifications } from '@mantine/notifications';
import { queryOptions } from '@tanstack/react-query';
import type { SessionView } from '../../auth/session.schema.js';
import { api, setCredentials } from '../kit/api.js';
import { setTimeZone } from '../kit/format.js';
import { noteUserChange } from '../kit/leave-guard.js';
import { queryClient } from '../kit/queries.js';

const KEY = 'session';

const renewSession = (): Promise<void> => queryClient.invalidateQueries({ queryKey: [KEY] });

export const sessionQuery = queryOptions({
  queryKey: [KEY],
  queryFn: async () => {
    const session = await api.get<SessionView>('session');
    const before = queryClient.getQueryData<SessionView>([KEY])?.user?.name;
    if (before !== session.user?.name) {
      noteUserChange(before, session.user?.name);
      // The next person at this browser must not see what the last one read.
      queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== KEY });
      notifications.clean();
    }
    setCredentials(session.user?.csrfToken ?? '', () => void renewSession());
    if (session.user) setTimeZone(session.user.timeZone);
    return session;
  },
});
