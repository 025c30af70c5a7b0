import { test } from "../support/fixtures.js";
import { expectLikeStock, VIEWPORT } from "./like-stock.js";

test.use({ viewport: VIEWPORT });

const TEXTURES = {
  embedded: async ({ scene, ball, ground, texture }) => {
    const dataUrl = async (name) => {
      const bytes = new Uint8Array(await (await fetch(name)).arrayBuffer());
      return `data:image/png;base64,${btoa(String.fromCharCode(...bytes))}`;
    };
    const [a, b] = [await dataUrl("a.png"), await dataUrl("b.png")];
    for (const mesh of [ball, ground]) {
      mesh.material = Object.assign(new BABYLON.StandardMaterial(mesh.name, scene), {
        diffuseTexture: texture("c.png"),
      });
    }
    // Two images with one `url`, which names no file.
    return ({ materials }) =>
      materials
        .filter(({ diffuseTexture }) => diffuseTexture)
        .forEach(({ diffuseTexture }, at) => Object.assign(diffuseTexture, { url: "Wood", base64String: [a, b][at] }));
  },
  painted: ({ scene, ball, ground }) => {
    const painted = new BABYLON.DynamicTexture("painted", 16, scene);
    painted.drawText("F", 2, 14, "16px sans-serif", "red", "yellow");
    const fromText = BABYLON.Texture.CreateFromBase64String(painted.getContext().canvas.toDataURL(), "text", scene);
    ball.material = Object.assign(new BABYLON.StandardMaterial("ball", scene), { diffuseTexture: fromText });
    ground.material = Object.assign(new BABYLON.StandardMaterial("ground", scene), { diffuseTexture: painted });
  },
  embeddedFaces: ({ scene, ball }) => {
    const painted = new BABYLON.DynamicTexture("painted", 16, scene);
    painted.drawText("F", 2, 14, "16px sans-serif", "red", "blue");
    const files = Array(6).fill(painted.getContext().canvas.toDataURL());
    const reflectionTexture = new BABYLON.CubeTexture("sky", scene, { files });
    ball.material = Object.assign(new BABYLON.StandardMaterial("ball", scene), { reflectionTexture });
  },
  mirrorAndProbe: ({ scene, ball, ground, texture }) => {
    const box = BABYLON.CreateBox("box", {}, scene);
    box.position.set(2, 0, -1);
    box.material = Object.assign(new BABYLON.StandardMaterial("box", scene), { emissiveTexture: texture("b.png") });
    const probe = new BABYLON.ReflectionProbe("probe", 32, scene);
    probe.renderList.push(box);
    ball.material = Object.assign(new BABYLON.StandardMaterial("ball", scene), {
      reflectionTexture: probe.cubeTexture,
    });
    const mirror = new BABYLON.MirrorTexture("mirror", 64, scene);
    Object.assign(mirror, { mirrorPlane: new BABYLON.Plane(0, -1, 0, -1.3), renderList: [box] });
    ground.material = Object.assign(new BABYLON.StandardMaterial("ground", scene), { reflectionTexture: mirror });
  },
  projector: ({ scene, sun, texture }) => {
    sun.intensity = 0.1;
    const { Vector3 } = BABYLON;
    const spot = new BABYLON.SpotLight("spot", new Vector3(1, 5, -1), new Vector3(0, -1, 0.1), 1.2, 1, scene);
    spot.projectionTexture = texture("c.png");
  },
};

const OBJECTS = {
  clusteredLights: ({ scene, sun, ball }) => {
    sun.intensity = 0.1;
    const lights = Array.from({ length: 7 }, (_, at) => {
      const light = new BABYLON.PointLight(
        `${at}`,
        new BABYLON.Vector3(2.5 * Math.cos(at), -1, 2.5 * Math.sin(at)),
        scene,
      );
      return Object.assign(light, { range: 2, diffuse: BABYLON.Color3.FromHSV(at * 50, 1, 1) });
    });
    lights[5].parent = ball;
    ball.position.y = 0.3;
    new BABYLON.ClusteredLightContainer("cluster", lights, scene);
  },
  materialWithoutId: ({ scene, ball }) => {
    ball.material = Object.assign(new BABYLON.StandardMaterial("red", scene), { diffuseColor: BABYLON.Color3.Red() });
    return ({ materials, meshes }) => {
      Object.assign(
        materials.find(({ name }) => name === "red"),
        { id: undefined, uniqueId: undefined },
      );
      meshes[0].materialUniqueId = undefined;
    };
  },
  nodeMaterial: ({ scene, ball, texture }) => {
    const attribute = (name) => new BABYLON.InputBlock(name).setAsAttribute(name);
    const matrix = new BABYLON.InputBlock("matrix").setAsSystemValue(BABYLON.NodeMaterialSystemValues.ViewProjection);
    const [place, image] = [new BABYLON.TransformBlock("place"), new BABYLON.TextureBlock("image")];
    const [vertex, fragment] = [new BABYLON.VertexOutputBlock("vertex"), new BABYLON.FragmentOutputBlock("fragment")];
    attribute("position").output.connectTo(place.vector);
    matrix.output.connectTo(place.transform);
    place.output.connectTo(vertex.vector);
    attribute("uv").output.connectTo(image.uv);
    image.texture = texture("b.png");
    image.rgba.connectTo(fragment.rgba);
    ball.material = new BABYLON.NodeMaterial("nodes", scene).addOutputNode(vertex).addOutputNode(fragment);
    ball.material.build();
  },
  lines: ({ scene }) => {
    const points = [new BABYLON.Vector3(-3, 0, -2), new BABYLON.Vector3(3, 1, -2)];
    BABYLON.CreateLines("lines", { points }, scene).color = BABYLON.Color3.Red();
    BABYLON.CreateDashedLines("dashes", { points, dashNb: 8 }, scene).position.y = 1;
  },
  // Babylon draws neither kind of greased line from a file. The rest of the scene must load, with no warning.
  greasedLine: ({ scene }) => {
    const points = [-3, 0, -2, 3, 1, -2];
    BABYLON.CreateGreasedLine("line", { points }, { width: 0.3, color: BABYLON.Color3.Red() }, scene);
  },
  simpleGreasedLine: ({ scene }) => {
    const materialType = BABYLON.GreasedLineMeshMaterialType.MATERIAL_TYPE_SIMPLE;
    BABYLON.CreateGreasedLine("line", { points: [-3, 0, -2, 3, 1, -2] }, { width: 0.3, materialType }, scene);
  },
  splats: ({ scene, ball }) => {
    const data = new ArrayBuffer(32);
    new Float32Array(data).set([0, 0, 0, 1, 1, 1]);
    new Uint8Array(data).set([255, 0, 0, 255, 255, 128, 128, 128], 24);
    ball.isVisible = false;
    new BABYLON.GaussianSplattingMesh("splats", null, scene, true).updateData(data);
  },
  highlight: ({ scene, ball }) => {
    new BABYLON.HighlightLayer("highlight", scene).addMesh(ball, BABYLON.Color3.Green());
  },
};

test("textures load as in stock, however the file holds them", ({ page, server, open }) =>
  expectLikeStock({ page, server, open }, TEXTURES));

test("rarer lights, meshes and materials load as in stock", ({ page, server, open }) => {
  // Babylon's own loader asks for textures that it saved by accident.
  for (const name of ["LightDataTexture_clustered_cluster", "grlEmptyColorsTexture"])
    server.misbehave(name, { status: 404 });
  return expectLikeStock({ page, server, open }, OBJECTS, ["greasedLine.babylon", "simpleGreasedLine.babylon"]);
});
