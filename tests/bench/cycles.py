# Renders a GLB with Cycles: blender -b --factory-startup -P cycles.py -- scene.glb out.exr width height samples sky bounces
import sys
import time

import bpy
import numpy

numpy.bool = bool
scene_file, output, width, height, samples, sky, bounces = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.gltf(filepath=scene_file)
scene = bpy.context.scene
scene.camera = next(item for item in scene.objects if item.type == "CAMERA")
scene.world = bpy.data.worlds.new("sky")
scene.world.color = [float(sky)] * 3
render, cycles = scene.render, scene.cycles
render.engine = "CYCLES"
render.resolution_x, render.resolution_y = int(width), int(height)
render.threads_mode, render.threads = "FIXED", 2
render.image_settings.file_format = "OPEN_EXR"
render.filepath = output
cycles.use_adaptive_sampling = cycles.use_denoising = False
cycles.pixel_filter_type = "BOX"
cycles.sample_clamp_indirect = cycles.blur_glossy = 0
cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = int(bounces)
cycles.seed = int(samples)


def timed(count):
    cycles.samples = count
    start = time.perf_counter()
    bpy.ops.render.render(write_still=True)
    return time.perf_counter() - start


# Loading the scene, and one sample, are taken off.
timed(1)
setup = timed(1)
print("seconds", (timed(int(samples)) - setup) * int(samples) / (int(samples) - 1))
