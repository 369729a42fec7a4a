#!/usr/bin/env node
import { main } from '../main.js';

void main(['send', ...process.argv.slice(2)]);
