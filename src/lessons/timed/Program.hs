import Control.Concurrent (threadDelay)
import Control.Exception (mask_, onException)
import System.Timeout (timeout)

timed :: Int -> IO a -> b -> IO (Either b a)
timed limit action fallback =
  maybe (Left fallback) Right <$> timeout limit action

answerAfter :: Int -> IO Int
answerAfter delay =
  (42 <$ threadDelay delay) `onException` putStrLn "interrupted"

report :: Either String Int -> IO ()
report =
  putStrLn . either ("too late: " ++) (("in time: " ++) . show)

-- mask_ lets the timeout interrupt the action only while it waits
-- in threadDelay. So "interrupted" is printed on a busy machine too.
main :: IO ()
main = mask_ $ do
  report =<<
    timed (10 * minutes) (answerAfter (10 * millis)) "no answer"
  report =<<
    timed (10 * millis) (answerAfter (10 * minutes)) "no answer"
  where
    millis = 1000
    minutes = 60000 * millis
