// Encodes pictures and a sound as MP4 or WebM, with the browser's own codecs.

import * as Media from 'mediabunny';
import type { Sound } from '../../media/audio/wav.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import { concatenate } from '../../core/arrays.ts';
import type { Picture } from '../../kit/define-monitor.ts';
import { colorSpaceOf, matrixFor, tagVp9, toI420 } from './yuv.ts';

export const SOUND_RATE = 48_000;

export interface Movie {
  add(picture: Picture<Uint8ClampedArray>): Promise<void>;
  finish(): Promise<Uint8Array>;
}

/** What is clear shows black. An odd side is made even, as the codecs ask, by repeating its last pixel. */
export async function startMovie(
  file: string,
  size: { width: number; height: number },
  fps: number,
  sound: Sound | undefined,
  warn: Warn,
): Promise<Movie> {
  const isMp4 = /\.mp4$/i.test(file);
  const quality = new Media.Quality('very-high');
  const [width, height] = [size.width, size.height].map((side) => side + (side % 2));
  const codec = await Media.getFirstEncodableVideoCodec(
    isMp4 ? ['avc', 'vp9', 'av1'] : ['vp9', 'vp8', 'av1'],
    { width, height, quality },
  );
  if (!codec)
    throw new InputError(
      `this browser cannot encode a movie of ${width} × ${height} pixels; render .png frames`,
    );
  const target = new Media.BufferTarget();
  const output = new Media.Output({
    format: isMp4
      ? new Media.Mp4OutputFormat({ fastStart: 'in-memory' })
      : new Media.WebMOutputFormat(),
    target,
  });
  const matrix = matrixFor(codec);
  const video = new Media.VideoSampleSource({
    codec,
    quality,
    onEncodedPacket({ data }, metadata) {
      if (codec === 'vp9') tagVp9(data);
      // The file takes its tags from the encoder, which may name BT.709 whatever it was given.
      if (codec === 'vp8' && metadata?.decoderConfig)
        metadata.decoderConfig.colorSpace = colorSpaceOf(matrix);
    },
  });
  output.addVideoTrack(video, { frameRate: fps });

  const soundCodec =
    sound &&
    (await Media.getFirstEncodableAudioCodec(isMp4 ? ['aac', 'opus'] : ['opus', 'vorbis'], {
      numberOfChannels: 2,
      sampleRate: SOUND_RATE,
    }));
  if (sound && !soundCodec) warn('this browser cannot encode sound, so the movie has none');
  const audio = soundCodec
    ? new Media.AudioSampleSource({ codec: soundCodec, quality: new Media.Quality('high') })
    : undefined;
  if (audio) output.addAudioTrack(audio);
  await output.start();

  let frame = 0;
  return {
    async add(picture) {
      const sample = new Media.VideoSample(toI420(picture, width, height, matrix), {
        format: 'I420',
        colorSpace: colorSpaceOf(matrix),
        codedWidth: width,
        codedHeight: height,
        timestamp: frame / fps,
        duration: 1 / fps,
      });
      await video.add(sample).finally(() => sample.close());
      frame++;
      const [first, end] = [frame - 1, frame].map((own) => Math.round((own * SOUND_RATE) / fps));
      const samples = concatenate(
        Float32Array,
        sound?.channels.map((channel) => channel.subarray(first, end)) ?? [],
      );
      if (!audio || !samples.length) return;
      const piece = new Media.AudioSample({
        data: samples,
        format: 'f32-planar',
        numberOfChannels: 2,
        sampleRate: SOUND_RATE,
        timestamp: first / SOUND_RATE,
      });
      await audio.add(piece).finally(() => piece.close());
    },
    async finish() {
      await output.finalize();
      return new Uint8Array(target.buffer as ArrayBuffer);
    },
  };
}
