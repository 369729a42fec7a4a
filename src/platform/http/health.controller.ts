import { Controller, Get } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';

@ApiTags('host')
@Controller('healthz')
export class HealthController {
  @Get()
  @ApiOperation({ summary: 'Answers while the host runs. Needs no token.', security: [] })
  health(): { status: 'ok' } {
    return { status: 'ok' };
  }
}
