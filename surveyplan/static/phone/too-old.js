// Says so when the browser cannot run the app. It is not a module, and keeps to the JavaScript of
// 2009, so that those browsers can run it. All but the English is model-translated.
/* eslint-disable no-var */
(function () {
  var WORDS = {
    en: "This browser is too old for the app. Update it, or use another phone. It needs Chrome 87 or iOS 15.4 or later.",
    fr: "Ce navigateur est trop ancien pour l’application. Mettez-le à jour ou changez de téléphone. Il faut au moins Chrome 87 ou iOS 15.4.",
    es: "Este navegador es demasiado antiguo para la aplicación. Actualícelo o use otro teléfono. Se necesita al menos Chrome 87 o iOS 15.4.",
    pt: "Este navegador é antigo demais para o aplicativo. Atualize-o ou use outro telefone. É preciso ter pelo menos o Chrome 87 ou o iOS 15.4.",
    sw: "Kivinjari hiki ni cha zamani mno kwa programu hii. Kisasishe, au tumia simu nyingine. Inahitaji angalau Chrome 87 au iOS 15.4.",
    hi: "यह ब्राउज़र इस ऐप के लिए बहुत पुराना है। इसे अपडेट करें या दूसरा फ़ोन लें। कम से कम Chrome 87 या iOS 15.4 चाहिए।",
    ar: "هذا المتصفح أقدم من أن يشغّل التطبيق. حدّثه أو استخدم هاتفًا آخر. يلزم Chrome 87 أو iOS 15.4 على الأقل.",
  };
  var opening = document.getElementById("opening");

  function saySo() {
    var language = (navigator.language || "").split("-")[0];
    opening.className = "notice bad";
    opening.dir = language === "ar" ? "rtl" : "ltr";
    opening.textContent = WORDS[language] || WORDS.en;
  }

  var hasModules = "noModule" in document.createElement("script");
  if (!(hasModules && window.indexedDB && window.BroadcastChannel && opening.replaceChildren)) {
    saySo();
  }
  // One module that the browser cannot parse stops them all, with no other sign.
  window.addEventListener("error", function (event) {
    if (event.error instanceof SyntaxError) saySo();
  });
})();
