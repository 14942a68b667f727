import { defineConfig, type Plugin } from "vite";

/** Folds the script and the styles into `index.html`, which the binary embeds and `view --save` copies. */
function singleFile(): Plugin {
  return {
    name: "single-file",
    enforce: "post",
    generateBundle(_, bundle) {
      const page = bundle["index.html"];
      if (page?.type !== "asset") throw new Error("the build made no index.html");
      let inlined = "";
      for (const [name, file] of Object.entries(bundle)) {
        if (file === page) continue;
        if (file.type === "chunk") {
          // Either sequence would change where the HTML parser ends the script.
          inlined += `<script type="module">${file.code.replace(/<(?=\/script|!--)/gi, "\\x3C")}</script>\n`;
        } else if (name.endsWith(".css")) {
          inlined += `<style>${String(file.source)}</style>\n`;
        } else {
          throw new Error(`${name} cannot be inlined`);
        }
        Reflect.deleteProperty(bundle, name);
      }
      page.source = String(page.source)
        .replace(/<script type="module"[^>]*><\/script>|<link rel="stylesheet"[^>]*>/g, "")
        .replace("</head>", () => `${inlined}</head>`);
    },
  };
}

export default defineConfig({
  plugins: [singleFile()],
  esbuild: { legalComments: "eof" },
  build: {
    target: "es2022",
    modulePreload: false,
    cssCodeSplit: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 2000,
  },
});
