import { type FindOperator, LessThan } from 'typeorm';
import { defined } from '../platform/objects.js';

/** One page of rows whose other fields equal the query's. */
export function newestFirst({ after, limit, ...filter }: { after: number; limit: number }): {
  where: { id?: FindOperator<number> };
  order: { id: 'DESC' };
  take: number;
} {
  return { where: defined({ ...filter, id: after ? LessThan(after) : undefined }), order: { id: 'DESC' }, take: limit };
}
