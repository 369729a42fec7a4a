import { applyDecorators, HttpCode } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import { z } from 'zod';

export const API = 'api/v1';

const errorSchema = z.object({
  fault: z.string(),
  status: z.string(),
  message: z.string(),
  problems: z.array(z.object({ path: z.array(z.union([z.string(), z.number()])), message: z.string() })).optional(),
});

/** Describes a route and its answer in the OpenAPI document. */
export function Answers(summary: string, schema?: z.ZodType): MethodDecorator {
  return applyDecorators(
    HttpCode(200),
    ApiOperation({ summary }),
    ApiResponse({ status: 200, description: 'Success', ...(schema && { standardSchema: schema }) }),
    ApiResponse({ status: 'default', description: 'Failure', standardSchema: errorSchema }),
  );
}
