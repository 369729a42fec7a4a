import { useQuery } from '@tanstack/react-query';
import type { RecordPage } from '../../../site/record.schema.js';
import { api } from '../../kit/api.js';

/** The name of each key. They are only offered: any other can be typed. */
export function useSuggestions(source: string | undefined): Map<string, string> {
  const { data } = useQuery({
    queryKey: ['suggestions', source],
    enabled: source !== undefined,
    queryFn: async (): Promise<[string, string][]> => {
      if (source === 'jobs') return (await api.get<string[]>('jobs')).map((name) => [name, '']);
      const { items } = await (source === 'printers'
        ? api.get<RecordPage>('site/sections/terminals', { printers: true })
        : api.get<RecordPage>(`site/sections/${source}`));
      return items.map(({ key, record }) => [
        typeof record.id === 'string' ? record.id : key,
        typeof record.name === 'string' && record.name !== key ? record.name : '',
      ]);
    },
  });
  return new Map(data);
}
